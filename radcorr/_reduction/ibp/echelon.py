"""Sparse Gaussian elimination over any field, which remembers the equations behind each result."""

from collections.abc import Callable
from typing import Any

SparseRow = dict[int, Any]  # unknown → coefficient


class Echelon:
    """Solves each equation for its highest unknown. `spend` is told of each row that is added to another."""

    def __init__(self, spend: Callable[[Any, SparseRow], None]) -> None:
        self._spend = spend
        self._solved: dict[int, SparseRow] = {}
        self._sources: dict[int, int] = {}  # bit n stands for the nth equation that was kept

    def add(self, equation: SparseRow) -> bool:
        """Take in Σ coefficient × unknown = 0, and tell whether it was new."""
        row, sources = self.reduced(equation)
        if not row:
            return False
        highest = max(row)
        scale = -1 / row.pop(highest)
        self._sources[highest] = sources | 1 << len(self._solved)
        self._solved[highest] = {unknown: c * scale for unknown, c in row.items()}
        return True

    def reduced(self, row: SparseRow) -> tuple[SparseRow, int]:
        """The same sum in the unknowns that no equation is solved for, and the equations that it took."""
        solved = self._solved
        pending = [unknown for unknown in row if unknown in solved]
        while pending:
            unknown = pending[-1]
            inner = [other for other in solved[unknown] if other in solved]
            if stale := [other for other in inner if not solved.keys().isdisjoint(solved[other])]:
                pending += stale
                continue
            if inner:
                solved[unknown], sources = self._substituted(solved[unknown])
                self._sources[unknown] |= sources
            pending.pop()
        return self._substituted(row)

    def _substituted(self, row: SparseRow) -> tuple[SparseRow, int]:
        result, sources = {unknown: c for unknown, c in row.items() if unknown not in self._solved}, 0
        for unknown, factor in row.items():
            if (value := self._solved.get(unknown)) is not None:
                sources |= self._sources[unknown]
                self._spend(factor, value)
                for other, c in value.items():
                    result[other] = result[other] + factor * c if other in result else factor * c
        return {unknown: c for unknown, c in result.items() if c}, sources
