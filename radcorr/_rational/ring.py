"""The polynomials of one job, in its variables and parameters."""

from collections.abc import Sequence

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from coding.errors import LimitError
from coding.text.syntax import Node
from radcorr._rational.writing import IMAGINARY_UNITS, Written, polynomial_node, to_text

MAX_SYMBOLS = 300


class Ring:
    """FLINT's generators are x0, x1, ..., since it takes only ASCII names. The variables come first."""

    def __init__(self, variables: Sequence[Node], parameters: Sequence[Node], real: bool = False) -> None:
        self.nodes = (*variables, *parameters)
        self.names = tuple(map(to_text, self.nodes))
        if len(self.names) > MAX_SYMBOLS:
            raise LimitError(f"{len(self.names)} variables and parameters; the limit is {MAX_SYMBOLS}")
        self.context = fmpq_mpoly_ctx.get(("x", len(self.names)), "lex")
        self.symbols = dict(zip(self.names, self.context.gens(), strict=True))
        self.variables = self.context.gens()[: len(variables)]
        self.zero, self.one = self.context.constant(0), self.context.constant(1)
        self.i = next(
            (self.symbols[name] for name in IMAGINARY_UNITS if name in self.symbols and not real), None
        )

    def reduced(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """With i² = −1 applied."""
        return polynomial if self.i is None else polynomial % (self.i**2 + 1)

    def has_variables(self, polynomial: fmpq_mpoly) -> bool:
        return any(degree > 0 for degree in polynomial.degrees()[: len(self.variables)])

    def is_linear(self, polynomial: fmpq_mpoly) -> bool:
        slopes = (polynomial.derivative(index) for index in range(len(self.variables)))
        return not any(map(self.has_variables, slopes))

    def written(self, polynomial: fmpq_mpoly, is_sum: bool | None = None) -> Written:
        return polynomial_node(polynomial, self.nodes, self.names, is_sum)

    def text(self, polynomial: fmpq_mpoly) -> str:
        return self.written(polynomial).text
