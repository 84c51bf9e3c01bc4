"""Finite boxes. Along a direction n with F(n) = 0, ∫ d³x/F² = Σ nᵢ ∫ d²x/(F ∂ₙF) over the faces xᵢ = 0."""

from radcorr._formula.complex import Complex, choose, sqrt
from radcorr._formula.functions import where
from radcorr._formula.values import ZERO
from radcorr._integrals.scalar import faces
from radcorr._integrals.scalar.loop import Loop, TracedLaurent, series
from radcorr._reduction.symanzik import cofactors


def massless_corner(face: faces.Face, loop: Loop) -> TracedLaurent:
    """Line 0 is massless, and is n."""
    return series(face(loop, (1, 2, 3), {j: loop.y(0, j) for j in (1, 2, 3)}))


def real_edge(face: faces.Face, loop: Loop) -> TracedLaurent:
    """All are massive, and n = e₀ + ρ e₂ is real."""
    rho, slope = faces.real_null_direction(loop, 0, 2)
    form = {j: loop.y(0, j) + rho * loop.y(2, j) for j in (1, 3)} | {0: -rho * slope, 2: slope}
    return series(face(loop, (1, 2, 3), form) + rho * face(loop, (1, 0, 3), form))


def complex_edges(loop: Loop) -> TracedLaurent:
    """Every invariant lies between its pseudo-threshold and its threshold, so no edge has a real n.

    With Y b = (0, 0, 0, det Y), n = b + c e₀ serves for a real or an imaginary c. In the second case
    ∂ₙF = x₃ det Y + c (Y x)₀ is turned into the lower half plane.
    """
    lines, cofactor = range(4), cofactors(loop.y, 4)
    b = [cofactor(3, j) for j in lines]
    determinant = sum((loop.y(3, j) * b[j] for j in lines), ZERO)
    square = -determinant * b[3] / loop.y(0, 0)
    turn = choose(square < 0, Complex(0, where(determinant < 0, 1, -1)), where(b[3] < 0, -1, 1))
    c = sqrt(square) * turn
    n = [turn * b[j] + (c if j == 0 else 0) for j in lines]
    form = {j: c * loop.y(0, j) + (turn * determinant if j == 3 else 0) for j in lines}
    opposite = [(1, 2, 3), (0, 2, 3), (0, 1, 3), (1, 0, 2)]
    return series(sum((n[j] * faces.from_complex_edge(loop, opposite[j], form) for j in lines), Complex(0)))
