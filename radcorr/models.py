"""Models for `radcorr.diagrams`: the shipped ones, the parts for your own, and the algebra of colour."""

from radcorr._diagrams.colour import colour_tensor, sum_colours
from radcorr._model.model import Model, Vertex
from radcorr._model.particles import Particle
from radcorr._model.shipped import ELECTROWEAK, QCD, QED, QED_QCD

__all__ = [
    "ELECTROWEAK",
    "QCD",
    "QED",
    "QED_QCD",
    "Model",
    "Particle",
    "Vertex",
    "colour_tensor",
    "sum_colours",
]
