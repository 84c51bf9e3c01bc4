"""The QCD correction to η_c → γγ, from the Feynman rules: the width gets 1 + (α_s/π)(π²/3 − 20/3).

The quarks are exactly at threshold, so their propagators are dependent and the pair's Gram determinant is
zero. Dimensional regularisation then leaves out the Coulomb term, which belongs to the wave function.
"""

import radcorr
from radcorr import oneloop
from radcorr.dirac import dot, gamma5, indices, slash, symbols, vectors
from radcorr.models import colour_tensor

d, m, gs, N = symbols("d m_c gs N")
k1, k2, e1, e2 = vectors("k1 k2 e1 e2")  # the photons' momenta and polarisations
mu3, mu4 = indices("mu3 mu4", d)
OTHERS = "u d s b t"

kinematics = {dot(k1, k1): 0, dot(k2, k2): 0, dot(k1, k2): 2 * m**2}
kinematics |= {dot(e, k): 0 for e in (e1, e2) for k in (k1, k2)}


def amplitudes(loops: int) -> list:
    """The spinors u v̄ of the pair become the projector on spin 0, and its colours are summed."""
    quark = (k1 + k2) / 2
    pairs = {(1, 2): lambda line: (slash(quark, line) + m) * gamma5(line, scheme="hv")}
    factor = e1(mu3) * e2(mu4) * colour_tensor("T", "c1", "c2")
    graphs = radcorr.diagrams("c c~ > gamma gamma", loops, without=f"gamma {OTHERS}", counterterms=True)
    return [
        graph.amplitude([quark, quark, k1, k2], dimension=d, factor=factor, pairs=pairs) for graph in graphs
    ]


tree = sum(one.expression(kinematics) for one in amplitudes(0))
loop = oneloop.reduce(amplitudes(1), kinematics, oneloop.renormalise("qcd", without=OTHERS))
(tree,), (loop,) = tree.collect(e1).values(), loop.collect(e1).values()  # of the one tensor, ε

# The width has twice the amplitude's correction, and g_s²/16π² = (α_s/π)/4.
correction = loop / (2 * gs**2 * tree)
series = correction.substitute({N: 3}).expand()
print("poles:", series.single, series.double)
print("finite part:", series.finite)
print("coefficient of alpha_s/pi:", correction.evaluate({m: 1, N: 3}, digits=20).finite.real)
