"""Formulas in the forms that papers print, written out from memory by a model, and their values in mpmath.

The names only tell the cases apart. Each test compares the library with the formula itself.
"""

import math
import re

import mpmath as mp
import numpy as np

UNIT, PLUS_MINUS_ONE = (0, 1), (-1, 1)
_LINDLEY = "(1 + a*x/(1 + a))*exp(-a*x)"
_WEIBULL = "(1 - exp(-(x/s)^k))"

# name: (kind, formula, options). The formula's single letters are parameters, positive unless given a domain.
LAWS = {
    "exponentiated_lindley": ("cdf", f"(1 - {_LINDLEY})^b", {}),
    "power_lindley": ("cdf", "1 - (1 + a*x^b/(1 + a))*exp(-a*x^b)", {}),
    "inverse_lindley": ("cdf", "(1 + a/((1 + a)*x))*exp(-a/x)", {}),
    "transmuted_lindley": ("cdf", f"(1 - {_LINDLEY})*(1 + l*{_LINDLEY})", {"l": PLUS_MINUS_ONE}),
    "kumaraswamy_lindley": ("cdf", f"1 - (1 - (1 - {_LINDLEY})^b)^c", {}),
    "extended_lindley": ("sf", f"b*{_LINDLEY}/(1 - (1 - b)*{_LINDLEY})", {}),
    "quasi_lindley": ("cdf", "1 - (1 + b + a*x)/(b + 1)*exp(-a*x)", {}),
    "akash": ("cdf", "1 - (1 + a*x*(a*x + 2)/(a^2 + 2))*exp(-a*x)", {}),
    "sujatha": ("cdf", "1 - (1 + a*x*(a*x + a + 2)/(a^2 + a + 2))*exp(-a*x)", {}),
    "xgamma": ("sf", "(1 + a + a*x + a^2*x^2/2)/(1 + a)*exp(-a*x)", {}),
    "amarendra": (
        "cdf",
        "1 - (1 + (a^3*x^3 + a^2*(a + 3)*x^2 + a*(a^2 + 2*a + 6)*x)/(a^3 + a^2 + 2*a + 6))*exp(-a*x)",
        {},
    ),
    "exponentiated_erlang": ("cdf", "(1 - (1 + a*x + (a*x)^2/2)*exp(-a*x))^b", {}),
    "bilal": ("cdf", "1 - exp(-2*x/a)*(3 - 2*exp(-x/a))", {}),
    "weighted_exponential": ("cdf", "1 - ((a + 1)*exp(-b*x) - exp(-(a + 1)*b*x))/a", {}),
    "hypoexponential": ("sf", "((a + b)*exp(-a*x) - a*exp(-(a + b)*x))/b", {}),
    "mixed_weibull": ("cdf", "1 - p*exp(-a*x^b) - (1 - p)*exp(-c*x^d)", {"p": UNIT}),
    "power_gompertz_ratio": (
        "cdf",
        "(1 - exp(-a/b*(exp(b*x^c) - 1)))/(1 - (1 - d)*exp(-a/b*(exp(b*x^c) - 1)))",
        {},
    ),
    "odd_lomax_rayleigh": ("cdf", "1 - 1/(1 + (exp(l*x^2/2) - 1)^a)", {}),
    "modified_weibull": ("cdf", "1 - exp(-a*x^b*exp(l*x))", {}),
    "additive_weibull": ("cdf", "1 - exp(-a*x^b - c*x^d)", {}),
    "weibull_extension": ("cdf", "1 - exp(l*a*(1 - exp((x/a)^b)))", {}),
    "generalized_power_weibull": ("cdf", "1 - exp(1 - (1 + (x/s)^a)^(1/b))", {}),
    "exponential_power": ("cdf", "1 - exp(1 - exp((l*x)^a))", {}),
    "makeham": ("sf", "exp(-l*x - a/b*(exp(b*x) - 1))", {}),
    "teissier": ("cdf", "(1 - exp(a*x - exp(a*x) + 1))^b", {}),
    "hjorth": ("sf", "exp(-d*x^2/2)/(1 + b*x)^(a/b)", {}),
    "dagum": ("cdf", "(1 + l*x^(-d))^(-b)", {}),
    "weibull_lomax": ("cdf", "1 - exp(-a*((1 + x/s)^c - 1)^b)", {}),
    "gompertz_frechet": ("cdf", "1 - exp(a/b*(1 - (1 - exp(-(s/x)^k))^(-b)))", {}),
    "half_logistic": ("cdf", "((1 - exp(-a*x))/(1 + exp(-a*x)))^b", {}),
    "type_one_half_logistic": ("cdf", f"(1 - (1 - {_WEIBULL})^l)/(1 + (1 - {_WEIBULL})^l)", {}),
    "logistic_exponential": ("cdf", "(exp(l*x) - 1)^k/(1 + (exp(l*x) - 1)^k)", {}),
    "weibull_geometric": ("cdf", "(1 - exp(-(b*x)^a))/(1 - p*exp(-(b*x)^a))", {"p": UNIT}),
    "exponential_poisson": ("cdf", "(exp(l*exp(-b*x)) - exp(l))/(1 - exp(l))", {}),
    "exponential_logarithmic": ("cdf", "1 - log(1 - (1 - p)*exp(-b*x))/log(p)", {"p": UNIT}),
    "alpha_power_weibull": ("cdf", f"(a^{_WEIBULL} - 1)/(a - 1)", {}),
    "alpha_logarithm": ("cdf", f"1 - log(a - (a - 1)*{_WEIBULL})/log(a)", {}),
    "dus_weibull": ("cdf", f"(exp({_WEIBULL}) - 1)/(e - 1)", {}),
    "kavya_manoharan": ("cdf", f"e/(e - 1)*(1 - exp(-{_WEIBULL}))", {}),
    "log_transformed": ("cdf", "1 - log(2 - exp(-(s/x)^k))/log(2)", {}),
    "harris": ("sf", "(a*exp(-k*l*x)/(1 - (1 - a)*exp(-k*l*x)))^(1/k)", {}),
    "odd_burr": ("generator", "1 - (1 - G^a/(G^a + (1 - G)^a))^b", {}),
    "generalized_odd": ("generator", "G^(a*b)/(G^(a*b) + (1 - G^b)^a)", {}),
    "odd_lindley": ("generator", "1 - (a + S)/((1 + a)*S)*exp(-a*G/S)", {}),
    "cubic_transmuted": ("generator", "(1 + l)*G - 2*l*G^2 + l*G^3", {"l": PLUS_MINUS_ONE}),
    "record_transmuted": ("generator", "G + p*(1 - G)*log(1 - G)", {"p": UNIT}),
    "exponent_power": ("generator", "1 - (1 - G)/exp(a*G)", {}),
    "gull_power": ("generator", "a*G/a^G", {"a": UNIT}),
    "heavy_tailed": ("generator", "1 - ((1 - G)/(1 - (1 - a)*G))^a", {}),
    "sine_frechet": ("cdf", "sin(pi/2*exp(-a*x^(-b)))", {}),
    "trigonometric_ratio": (
        "cdf",
        "s*cos(pi/2*exp(-x/v))/(m*sin(pi/2*exp(-x/v)) + s*cos(pi/2*exp(-x/v)))",
        {},
    ),
    "arctangent": ("generator", "1 - atan(a*(1 - G))/atan(a)", {}),
    "secant": ("generator", "sec(pi/3*G^a) - 1", {}),
    "tangent_weibull": ("cdf", f"tan(pi/4*{_WEIBULL})", {}),
    "new_sine": ("generator", "sin(pi/4*G^a*(G^a + 1))", {}),
    "transformed_sine": ("generator", "sin(pi/2*G) - l*pi/2*G*cos(pi/2*G)", {"l": UNIT}),
    "raised_cosine": ("generator", "((1 - cos(pi*G))/2)^a", {}),
    "cotangent": ("generator", "exp(-a*cot(pi/2*G))", {}),
    "arcsine_weibull": ("cdf", f"2/pi*asin({_WEIBULL})", {}),
    "arccosine": ("generator", "1 - 2/pi*acos(G^a)", {}),
    "half_cauchy": ("cdf", "(2/pi*atan(x/s))^a", {}),
    "hyperbolic_tangent": ("cdf", "tanh(a*x^b)", {}),
    "hyperbolic_cosine": ("generator", "sinh(a*G)/sinh(a)", {}),
    "hyperbolic_secant": ("sf", "sech(a*x)^b", {}),
    "area_sine": ("cumhazard", "a*asinh(b*x)", {}),
    "birnbaum_saunders": ("cdf", "Phi(((x/m)^0.5 - (m/x)^0.5)/s)", {}),
    "inverse_gaussian": ("cdf", "Phi(sqrt(l/x)*(x/m - 1)) + exp(2*l/m)*Phi(-sqrt(l/x)*(x/m + 1))", {}),
    "power_lognormal": ("cdf", "1 - (1 - Phi((log(x) - m)/s))^p", {"m": "real"}),
    "generalized_half_normal": ("cdf", "2*Phi((x/s)^a) - 1", {}),
    "truncated_normal": ("cdf", "(Phi((x - m)/s) - Phi(-m/s))/(1 - Phi(-m/s))", {"m": "real"}),
    "maxwell": ("cdf", "erf(x/(sqrt(2)*a)) - sqrt(2/pi)*x/a*exp(-x^2/(2*a^2))", {}),
    "levy": ("cdf", "erfc(sqrt(c/(2*x)))", {}),
    "generalized_gamma": ("cdf", "lowergamma(k, (x/s)^b)/gamma(k)", {}),
    "inverse_gamma": ("cdf", "uppergamma(a, b/x)/gamma(a)", {}),
    "beta_prime": ("cdf", "betainc(a, b, x/(s + x))", {}),
    "muth": ("pdf", "(exp(a*x) - a)*exp(a*x - (exp(a*x) - 1)/a)", {"a": UNIT}),
    "generalized_lindley": ("pdf", "m^2/(m + 1)*(1 + m^(s - 2)*x^(s - 1)/gamma(s))*exp(-m*x)", {}),
    "weighted_lindley": ("pdf", "a^(c + 1)/((a + c)*gamma(c))*x^(c - 1)*(1 + x)*exp(-a*x)", {}),
    "wald": ("pdf", "sqrt(l/(2*pi*x^3))*exp(-l*(x - m)^2/(2*m^2*x))", {}),
    "log_skew_normal": ("pdf", "2/(s*x)*phi(log(x)/s)*Phi(l*log(x)/s)", {"l": "real"}),
    "kumaraswamy_density": (
        "pdf",
        "a*b*l*exp(-l*x)*(1 - exp(-l*x))^(a - 1)*(1 - (1 - exp(-l*x))^a)^(b - 1)",
        {},
    ),
    "two_weibull_hazards": ("hazard", "a*b*x^(b - 1) + c*d*x^(d - 1)", {}),
    "perks": ("hazard", "c + a*exp(b*x)/(1 + a*exp(b*x))", {}),
    "bathtub": ("hazard", "a/(1 + b*x) + d*x", {}),
    "unit_kumaraswamy": ("cdf", "1 - (1 - x^b)^a", {"support": UNIT}),
    "unit_weibull": ("cdf", "exp(-a*(-log(x))^b)", {"support": UNIT}),
    "unit_gompertz": ("cdf", "exp(-a*(x^(-b) - 1))", {"support": UNIT}),
    "unit_lindley": ("cdf", "1 - (1 - a*x/((1 + a)*(x - 1)))*exp(-a*x/(1 - x))", {"support": UNIT}),
    "log_lindley": ("cdf", "x^s*(1 + s*(l - log(x)))/(1 + l*s)", {"support": UNIT}),
    "unit_topp_leone": ("cdf", "(x*(2 - x))^a", {"support": UNIT}),
    "unit_beta": ("pdf", "x^(a - 1)*(1 - x)^(b - 1)/beta(a, b)", {"support": UNIT}),
    "stretched": ("sf", "(1 - ((x - 2)/3)^a)^b", {"support": (2, 5)}),
    "pareto": ("cdf", "1 - (K/x)^c", {"support": ("K", math.inf)}),
    "exponentiated_pareto": ("cdf", "(1 - K^c/x^c)^a", {"support": ("K", math.inf)}),
    "benini": ("sf", "exp(-a*log(x/K) - b*log(x/K)^2)", {"support": ("K", math.inf)}),
    "pareto_density": ("pdf", "c*K^c/x^(c + 1)", {"support": ("K", math.inf)}),
    "truncated_pareto": ("cdf", "(1 - (K/x)^c)/(1 - (K/10)^c)", {"support": ("K", 10)}),
    "log_gamma": ("pdf", "b^a/gamma(a)*log(x)^(a - 1)*x^(-b - 1)", {"support": (1, math.inf)}),
}

_FUNCTIONS = {name: getattr(mp, name) for name in dir(mp)} | {
    "Phi": mp.ncdf,
    "phi": mp.npdf,
    "lowergamma": lambda a, x: mp.gammainc(a, 0, x),
    "uppergamma": mp.gammainc,
    "betainc": lambda a, b, x: mp.betainc(a, b, 0, x, regularized=True),
}


def definition(name):
    kind, text, options = LAWS[name]
    names = dict.fromkeys(re.findall(r"\b[a-df-wK]\b", text))
    domains = {letter: options.get(letter, "positive") for letter in names}
    return {kind: text, "parameters": domains, "support": options.get("support")}


def _by_quadrature(function, start, end, x, both):
    """From each end to x, over the log distance from that end."""

    def towards(edge, side):
        top = mp.log(abs(x - edge))

        def integrand(s):
            with mp.workprec(
                mp.mp.prec + (1200 if edge else 0)
            ):  # so that edge + distance keeps the distance
                return function(edge + side * mp.exp(top - s)) * mp.exp(-s) / function(x)

        return mp.quad(integrand, [0, 0.01, 0.1, 1, 4, 20, 100, 800]) * mp.exp(top) * function(x)

    below = towards(start, 1)
    if not both or below < 0.99:
        return below, 1 - below
    if end < mp.inf:
        return below, towards(end, -1)
    cuts = [0, 0.001, 0.01, 0.1, 0.5, 2, 6, 20, 100]
    return below, mp.quad(lambda s: function(x * mp.exp(s)) * mp.exp(s) / function(x), cuts) * x * function(x)


def exact(name, dist, x):
    """pdf, cdf, sf and hazard. A generator stands around a standard exponential law."""
    kind, text, options = LAWS[name]
    code = compile(text.replace("^", "**"), name, "eval")
    with mp.workdps(20 if kind in ("pdf", "hazard") else 300):
        x, values = mp.mpf(float(x)), {key: mp.mpf(value) for key, value in dist.params.items()}

        def typed(x):
            inner = {"G": -mp.expm1(-x), "S": mp.exp(-x)} if kind == "generator" else {}
            return eval(code, _FUNCTIONS, {"x": x, **inner, **values})

        if kind in ("pdf", "hazard"):
            start, end = (values.get(edge, edge) for edge in options.get("support", (0, mp.inf)))
            below, above = _by_quadrature(typed, start, end, x, kind == "pdf")
            if kind == "hazard":
                below, above = -mp.expm1(-below), mp.exp(-below)
            density = typed(x) * (above if kind == "hazard" else 1)
        else:
            cdf = {"sf": lambda x: 1 - typed(x), "cumhazard": lambda x: 1 - mp.exp(-typed(x))}.get(
                kind, typed
            )
            below, step = cdf(x), x * mp.mpf(10) ** -60
            above, density = 1 - below, (cdf(x + step) - below) / step
        return np.array([density, below, above, density / above], dtype=float)
