"""The whole chain, from a vertex to its contribution to the anomalous moment."""

from coding.algebra import dot
from radcorr._g2.mass_function import MassFunction, mass_function
from radcorr._g2.projector import project
from radcorr._g2.rules import m, p
from radcorr._reduction.integral import Integral, feynman_parameters, shift
from radcorr._reduction.master import expand_epsilon, master_integral
from radcorr._reduction.tensors import reduce_tensors


def anomalous_moment(vertex: Integral) -> MassFunction:
    """F(r) with a = F/(16π²) and r = M²/m², for a vertex like those of `vertex`.

    Parameters
    ----------
    vertex : Integral
        Γ^μ, as `project` takes it.

    Examples
    --------
    >>> from radcorr import oneloop
    >>> oneloop.anomalous_moment(oneloop.vertex("photon"))(0)  # times e²/16π², this is α/2π
    2.0
    """
    scalar = reduce_tensors(shift(feynman_parameters(project(vertex))))
    return mass_function(expand_epsilon(master_integral(scalar.substitute({dot(p, p): m**2}))))
