"""γγ → γγ through an electron loop, from the Feynman rules.

The six boxes add up to a tensor that is finite and gauge invariant. Far below the electron's mass it gives
the cross section of Euler and Heisenberg's Lagrangian, dσ/dΩ = 139 α⁴ ω⁶ (3 + cos²θ)²/(180π)² m⁸.
"""

import itertools
import math
from fractions import Fraction

import numpy as np

import radcorr
from radcorr import oneloop
from radcorr.dirac import dot, indices, symbols, vectors

d, m, e, omega = symbols("d m_e e omega")
t, x, y, z = axes = vectors("t x y z")
metric = {dot(a, b): 0 for a, b in itertools.combinations(axes, 2)}
metric |= {dot(a, a): 1 if a == t else -1 for a in axes}

cos, sin = Fraction(3, 5), Fraction(4, 5)  # of the CM angle; each photon has the energy ω
outwards, across = cos * z + sin * x, cos * x - sin * z
momenta = [omega * (t + z), omega * (t - z), omega * (t + outwards), omega * (t - outwards)]
states = [(x, y), (x, y), (across, y), (across, y)]  # the linear polarisations of each photon

graphs = radcorr.diagrams("gamma gamma > gamma gamma", loops=1, without="mu- tau-")
tensor = oneloop.reduce([graph.amplitude(momenta) for graph in graphs], metric) / e**4


def amplitude(*polarisations: radcorr.dirac.Vector) -> oneloop.LoopSum:
    """In units of e⁴/16π² = α²."""
    components = (vector(mu) for vector, mu in zip(polarisations, indices("mu1,...,mu4", d), strict=True))
    return (tensor * math.prod(components)).substitute(metric)


print("poles:", tensor.expand().single)
print("with a momentum for a polarisation:", amplitude(momenta[0], x, across, across))

energies = np.array([0.01, 0.1, 0.5, 2])  # in units of the electron's mass
square = sum(
    abs(amplitude(*choice).evaluate({omega: energies, m: 1}).finite) ** 2
    for choice in itertools.product(*states)
)
exact = square / 4 / (64 * math.pi**2 * 4 * energies**2)
limit = 139 * energies**6 * (3 + float(cos) ** 2) ** 2 / (180 * math.pi) ** 2
print("omega/m   dsigma/dOmega (alpha^4/m^2)   over Euler-Heisenberg")
for row in zip(energies, exact, exact / limit, strict=True):
    print("{:7g} {:29.6e} {:23.8f}".format(*row))
