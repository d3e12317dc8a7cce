"""Textbook CDFs in mpmath, written apart from the library, as the oracle for its numbers."""

import mpmath as mp
from mpmath import exp, log, mpf


def incomplete_beta(x, a, b):
    return mp.betainc(a, b, 0, x, regularized=True)


def lower_gamma(a, x):
    return mp.gammainc(a, 0, x, regularized=True) if x < a + 1 else 1 - mp.gammainc(a, x, regularized=True)


def gompertz(x, alpha, beta):
    return 1 - exp(-alpha / beta * (exp(beta * x) - 1))


def nh(x, alpha, lam):
    return 1 - exp(1 - (1 + lam * x) ** alpha)


BASELINES = {
    "exponential": lambda x, rate: 1 - exp(-rate * x),
    "weibull": lambda x, shape, scale: 1 - exp(-((x / scale) ** shape)),
    "weibull_rate": lambda x, shape, rate: 1 - exp(-((x * rate) ** shape)),
    "rayleigh": lambda x, scale: 1 - exp(-(x**2) / (2 * scale**2)),
    "gamma": lambda x, shape, scale: lower_gamma(shape, x / scale),
    "lognormal": lambda x, mu, sigma: mp.ncdf((log(x) - mu) / sigma),
    "log_logistic": lambda x, shape, scale: 1 / (1 + (x / scale) ** -shape),
    "lomax": lambda x, shape, scale: 1 - (1 + x / scale) ** -shape,
    "burr_xii": lambda x, c, k, scale: 1 - (1 + (x / scale) ** c) ** -k,
    "frechet": lambda x, shape, scale: exp(-((x / scale) ** -shape)),
    "chen": lambda x, lam, beta: 1 - exp(lam * (1 - exp(x**beta))),
    "gompertz": gompertz,
    "lindley": lambda x, theta: 1 - exp(-theta * x) * (1 + theta + theta * x) / (1 + theta),
    "nadarajah_haghighi": nh,
    "flexible_weibull": lambda x, alpha, beta: 1 - exp(-exp(alpha * x - beta / x)),
    "gompertz_lindley": lambda x, mu, theta: (
        1 - theta**2 * (exp(mu * x) + theta) / ((1 + theta) * (exp(mu * x) + theta - 1) ** 2)
    ),
    "shifted_weibull": lambda x, alpha, lam, mu: 1 - exp(-lam * (x - mu) ** alpha),
}

GENERATORS = {
    "exponentiated": lambda g, a: g**a,
    "marshall_olkin": lambda g, p: g / (1 - (1 - p) * (1 - g)),
    "exponentiated_generalized": lambda g, a, b: (1 - (1 - g) ** a) ** b,
    "kumaraswamy": lambda g, a, b: 1 - (1 - g**a) ** b,
    "beta": incomplete_beta,
    "mcdonald": lambda g, a, b, c: incomplete_beta(g**c, a / c, b),
    "zografos_balakrishnan": lambda g, a: lower_gamma(a, -log(1 - g)),
    "ristic_balakrishnan": lambda g, a: 1 - lower_gamma(a, -log(g)),
    "weibull_g": lambda g, a, b: 1 - exp(-a * (g / (1 - g)) ** b),
    "odd_log_logistic": lambda g, a: g**a / (g**a + (1 - g) ** a),
    "transmuted": lambda g, lam: (1 + lam) * g - lam * g**2,
    "topp_leone": lambda g, a: (1 - (1 - g) ** 2) ** a,
    "alpha_power": lambda g, alpha: (alpha**g - 1) / (alpha - 1),
    "poisson_max": lambda g, lam: (exp(lam * g) - 1) / (exp(lam) - 1),
    "poisson_min": lambda g, lam: (1 - exp(-lam * g)) / (1 - exp(-lam)),
    "logarithmic_max": lambda g, p: log(1 - p * g) / log(1 - p),
    "logarithmic_min": lambda g, p: 1 - log(1 - p * (1 - g)) / log(1 - p),
    "sine": lambda g: mp.sin(mp.pi / 2 * g),
    "cosine": lambda g: 1 - mp.cos(mp.pi / 2 * g),
    "tangent": lambda g: mp.tan(mp.pi / 4 * g),
    "arctangent": lambda g, alpha: 1 - mp.atan(alpha * (1 - g)) / mp.atan(alpha),
}

NAMED = {
    "marshall_olkin_gompertz": lambda x, alpha, beta, p: GENERATORS["marshall_olkin"](
        gompertz(x, alpha, beta), p
    ),
    "generalized_gompertz": lambda x, alpha, beta, p: gompertz(x, alpha, beta) ** p,
    # By symmetry, from the survival, which is far below 1e-400 at its best fits.
    "beta_gompertz": lambda x, alpha, beta, p, lam: (
        1 - incomplete_beta(exp(-alpha / beta * (exp(beta * x) - 1)), lam, p)
    ),
    "mcdonald_gompertz": lambda x, alpha, beta, p, lam, gamma: incomplete_beta(
        gompertz(x, alpha, beta) ** p, lam / p, gamma
    ),
    "gompertz_poisson": lambda x, alpha, beta, lam: GENERATORS["poisson_max"](gompertz(x, alpha, beta), lam),
    "gompertz_logarithmic": lambda x, alpha, beta, p: log(1 - p * gompertz(x, alpha, beta)) / log(1 - p),
    "exponentiated_exponential": lambda x, alpha, lam: (1 - exp(-lam * x)) ** alpha,
    "beta_generalized_exponential": lambda x, alpha, lam, a, b: incomplete_beta(
        (1 - exp(-lam * x)) ** alpha, a, b
    ),
    "exponentiated_weibull_poisson": lambda x, alpha, beta, gamma, theta: GENERATORS["poisson_max"](
        (1 - exp(-((beta * x) ** gamma))) ** alpha, theta
    ),
    "exponentiated_nh": lambda x, alpha, lam, beta: nh(x, alpha, lam) ** beta,
    "exponentiated_generalized_nh": lambda x, alpha, lam, beta, gamma: (
        (1 - exp(beta - beta * (1 + lam * x) ** alpha)) ** gamma
    ),
    "shifted_exponentiated_weibull": lambda x, alpha, lam, beta, mu: (
        (1 - exp(-lam * (x - mu) ** alpha)) ** beta
    ),
}


def cdf(name, x, values):
    """`values` are in the law's own order: the inner law's first."""
    if "(" not in name:
        return (BASELINES | NAMED)[name](x, *values)
    outer, inner = name[:-1].split("(", 1)
    if outer == "inverse":
        return 1 - cdf(inner, 1 / x, values)
    if outer == "power":
        return cdf(inner, x ** values[-1], values[:-1])
    count = len(values) - (GENERATORS[outer].__code__.co_argcount - 1)
    return GENERATORS[outer](cdf(inner, x, values[:count]), *values[count:])


def logs(name, x, params, digits=400):
    """log pdf, log cdf and log sf. The density is a difference quotient over a relative step of 1e-30."""
    with mp.workdps(digits):
        x, values = mpf(float(x)), [mpf(float(value)) for value in params.values()]
        step = x * mpf(10) ** -30
        here, there = cdf(name, x, values), cdf(name, x + step, values)
        return tuple(float(log(value)) for value in ((there - here) / step, here, 1 - here))
