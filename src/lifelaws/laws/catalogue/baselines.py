"""The built-in baselines."""

from lifelaws.laws.core.layer import INF, Layer, reduces
from lifelaws.laws.core.parameter import Parameter as P
from lifelaws.laws.core.steps import LARGEST_GAMMA_SHAPE, Formula, IncompleteGamma, Normal, Scale


def _hazard(text: str) -> tuple[Formula]:
    """A baseline given by its cumulative hazard."""
    return (Formula(Scale.TIME, Scale.HAZARD, text),)


_SCALE = P("scale", time_power=1)

_ALL = [
    Layer("exponential", "Exponential", (P("rate", time_power=-1),), _hazard("rate*x")),
    Layer(
        "weibull",
        "Weibull",
        (P("shape"), _SCALE),
        _hazard("(x/scale)^shape"),
        (reduces("exponential", shape=1), reduces("rayleigh", shape=2)),
    ),
    Layer(
        "weibull_rate",
        "Weibull",
        (P("shape"), P("rate", time_power=-1)),
        _hazard("(rate*x)^shape"),
        (reduces("exponential", shape=1),),
    ),
    Layer("rayleigh", "Rayleigh", (_SCALE,), _hazard("(x/scale)^2/2")),
    Layer(
        "gamma",
        "Gamma",
        (P("shape", cap=LARGEST_GAMMA_SHAPE), _SCALE),
        (*_hazard("x/scale"), IncompleteGamma(Scale.HAZARD, "shape")),
        (reduces("exponential", shape=1),),
    ),
    Layer("lognormal", "Lognormal", (P("mu", -INF, time_power=1), P("sigma")), (Normal("mu", "sigma"),)),
    Layer(
        "log_logistic",
        "Log-logistic",
        (P("shape"), _SCALE),
        (Formula(Scale.TIME, Scale.ODDS, "(x/scale)^shape"),),
    ),
    Layer(
        "lomax",
        "Lomax",
        (P("shape"), _SCALE),
        _hazard("shape*log(1 + x/scale)"),
        (reduces("exponential", shape=INF, scale=INF),),
    ),
    Layer(
        "burr_xii",
        "Burr XII",
        (P("c"), P("k"), _SCALE),
        _hazard("k*log(1 + (x/scale)^c)"),
        (reduces("lomax", c=1), reduces("log_logistic", k=1), reduces("weibull", k=INF, scale=INF)),
    ),
    Layer(
        "frechet", "Fréchet", (P("shape"), _SCALE), (Formula(Scale.TIME, Scale.REVERSED, "(scale/x)^shape"),)
    ),
    Layer("chen", "Chen", (P("lam"), P("beta")), _hazard("lam*(exp(x^beta) - 1)")),
    Layer(
        "gompertz",
        "Gompertz",
        (P("alpha", time_power=-1), P("beta", time_power=-1)),
        _hazard("alpha/beta*(exp(beta*x) - 1)"),
        (reduces("exponential", beta=0),),
    ),
    Layer(
        "lindley",
        "Lindley",
        (P("theta", time_power=-1),),
        _hazard("theta^2*x/(1 + theta) + excess(theta*x/(1 + theta))"),
    ),
    Layer(
        "nadarajah_haghighi",
        "Nadarajah-Haghighi",
        (P("alpha"), P("lam", time_power=-1)),
        _hazard("(1 + lam*x)^alpha - 1"),
        (reduces("exponential", alpha=1),),
    ),
    Layer(
        "flexible_weibull",
        "Flexible Weibull",
        (P("alpha", time_power=-1), P("beta", time_power=1)),
        _hazard("exp(alpha*x - beta/x)"),
    ),
    Layer(
        "gompertz_lindley",
        "Gompertz-Lindley",
        (P("mu", time_power=-1), P("theta")),
        (
            *_hazard("exp(mu*x) - 1"),
            # The hazard above, times a Lindley-distributed frailty.
            Formula(
                Scale.HAZARD, Scale.ODDS, "H*((1 + theta)*H + theta*(2 + theta))/(theta^2*(H + 1 + theta))"
            ),
        ),
    ),
    Layer(
        "shifted_weibull",
        "Shifted Weibull",
        (P("alpha"), P("lam", time_power="-alpha"), P("mu", time_power=1, closed=True, shift=True)),
        _hazard("lam*x^alpha"),
    ),
]
BASELINES = {layer.name: layer for layer in _ALL}
