"""Formulas in the forms that papers print, written out from memory by a model, and their values in mpmath.

The names only tell the cases apart. Each test compares the library with the formula itself.
"""

import math
import re

import mpmath as mp
import numpy as np
from scipy import integrate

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
    "exponentiated_weighted": ("cdf", "(1 - ((a + 1)*exp(-b*x) - exp(-(a + 1)*b*x))/a)^c", {}),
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

# The built-in laws as docs/laws.md prints them. A generator's parameters are u, v and w.
BASELINES = {
    "exponential": "1 - exp(-a*x)",
    "weibull": "1 - exp(-(x/b)^a)",
    "weibull_rate": "1 - exp(-(b*x)^a)",
    "rayleigh": "1 - exp(-x^2/(2*a^2))",
    "gamma": "P(a, x/b)",
    "lognormal": "Phi((log(x) - m)/s)",
    "log_logistic": "1/(1 + (x/b)^-a)",
    "lomax": "1 - (1 + x/b)^-a",
    "burr_xii": "1 - (1 + (x/c)^a)^-b",
    "frechet": "exp(-(x/b)^-a)",
    "chen": "1 - exp(a*(1 - exp(x^b)))",
    "gompertz": "1 - exp(-(a/b)*(exp(b*x) - 1))",
    "lindley": "1 - exp(-a*x)*(1 + a + a*x)/(1 + a)",
    "nadarajah_haghighi": "1 - exp(1 - (1 + b*x)^a)",
    "flexible_weibull": "1 - exp(-exp(a*x - b/x))",
    "gompertz_lindley": "1 - b^2*(exp(a*x) + b)/((1 + b)*(exp(a*x) + b - 1)^2)",
}
GENERATORS = {
    "exponentiated": "G^u",
    "marshall_olkin": "G/(1 - (1 - u)*(1 - G))",
    "exponentiated_generalized": "(1 - (1 - G)^u)^v",
    "kumaraswamy": "1 - (1 - G^u)^v",
    "beta": "I(G; u, v)",
    "mcdonald": "I(G^w; u/w, v)",
    "zografos_balakrishnan": "P(u, -log(1 - G))",
    "ristic_balakrishnan": "1 - P(u, -log(G))",
    "weibull_g": "1 - exp(-u*(G/(1 - G))^v)",
    "odd_log_logistic": "G^u/(G^u + (1 - G)^u)",
    "transmuted": "(1 + u)*G - u*G^2",
    "topp_leone": "(1 - (1 - G)^2)^u",
    "alpha_power": "(u^G - 1)/(u - 1)",
    "poisson_max": "(exp(u*G) - 1)/(exp(u) - 1)",
    "poisson_min": "(1 - exp(-u*G))/(1 - exp(-u))",
    "logarithmic_max": "log(1 - u*G)/log(1 - u)",
    "logarithmic_min": "1 - log(1 - u*(1 - G))/log(1 - u)",
    "sine": "sin(pi/2*G)",
    "cosine": "1 - cos(pi/2*G)",
    "tangent": "tan(pi/4*G)",
    "arctangent": "1 - arctan(u*(1 - G))/arctan(u)",
}
_DOMAINS = {"transmuted": PLUS_MINUS_ONE, "logarithmic_max": UNIT, "logarithmic_min": UNIT}


def typed_out(generator, baseline):
    """The keywords that define a built-in composition by one formula, its parameters in the same order."""
    text = GENERATORS[generator].replace("G", f"({BASELINES[baseline]})")
    domains = {"u": _DOMAINS.get(generator, "positive"), "m": "real"}
    names = sorted(set(re.findall(r"\b[a-df-w]\b", text)))
    return {"cdf": text, "parameters": {name: domains.get(name, "positive") for name in names}}


FUNCTIONS = {name: getattr(mp, name) for name in dir(mp)} | {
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


def _outwards(integrand):
    """Over (0, inf), in ever wider pieces until they add nothing."""
    total, start, width = 0.0, 0.0, 1e-3
    while True:
        piece = integrate.quad(lambda s: float(integrand(s)), start, start + width, epsabs=1e-12 * total)[0]
        total, start, width = total + piece, start + width, 3 * width
        if piece < 1e-13 * total:
            return total


def _by_quadrature(function, start, end, x, both):
    """From each end to x, over the log distance from that end."""
    height = function(x)

    def towards(edge):
        if edge == mp.inf:
            return x * height * _outwards(lambda s: function(x * mp.exp(s)) * mp.exp(s) / height)

        def integrand(s):
            with mp.workprec(
                120 + (round(2 * s) if edge else 0)
            ):  # so that edge + distance keeps the distance
                return function(edge + (x - edge) * mp.exp(-s)) * mp.exp(-s) / height

        return abs(x - edge) * height * _outwards(integrand)

    below = towards(start)
    return below, towards(end) if both and below > 0.99 else 1 - below


def exact(name, dist, x):
    """pdf, cdf, sf and hazard. A generator stands around a standard exponential law."""
    kind, text, options = LAWS[name]
    code = compile(text.replace("^", "**"), name, "eval")
    with mp.workdps(40 if kind in ("pdf", "hazard") else 300):
        x, values = mp.mpf(float(x)), {key: mp.mpf(value) for key, value in dist.params.items()}

        def typed(x):
            inner = {"G": -mp.expm1(-x), "S": mp.exp(-x)} if kind == "generator" else {}
            return eval(code, FUNCTIONS, {"x": x, **inner, **values})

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
