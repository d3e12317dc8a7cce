"""The layers that give a law a share of units that never fail. No generator may stand outside one."""

from lifelaws.laws.core.cure import Mixture, Promotion
from lifelaws.laws.core.layer import Layer, reduces
from lifelaws.laws.core.parameter import LogLogShare, Parameter

_ALL = [
    Layer("cure", "Mixture cure", (Parameter("cured", upper=1),), (Mixture(),), (reduces("{}", cured=0),)),
    Layer("promotion_cure", "Promotion-time cure", (LogLogShare("cured"),), (Promotion(),)),
]
CURES = {layer.name: layer for layer in _ALL}
