"""More published laws typed as they are printed, each beside the same function written for mpmath.

The first eighteen are from the manuals of R packages (RelDists, new.dist, VaRES, mpmsim and two others) and
from course notes. Two have a bracket mended, and one has P for its gamma CDF. The others were written out from
memory by a model.
"""

# ruff: noqa: E501

import math

from mpmath import (
    beta,
    betainc,
    cos,
    coth,
    exp,
    expm1,
    gamma,
    gammainc,
    inf,
    log,
    log1p,
    ncdf,
    npdf,
    pi,
    sech,
    sin,
)

# name: (kind, formula, values, options, the function of x and the values in their order).
# An option is the support, or the domain of a parameter that is not positive.
# fmt: off
THIRD = {
    "cosine_sine_exponential": (
        "pdf", r"f(x)=\frac{\pi \sigma \mu \exp(\frac{-x} {\nu})}{2 \nu [\mu\sin(\frac{\pi}{2} \exp(\frac{-x} {\nu})) + \sigma\cos(\frac{\pi}{2} \exp(\frac{-x} {\nu}))]^2},",
        {"mu": 1, "sigma": 0.4, "nu": 2}, {},
        lambda x, m, s, n: pi * s * m * exp(-x / n) / (2 * n * (m * sin(pi / 2 * exp(-x / n)) + s * cos(pi / 2 * exp(-x / n))) ** 2)),
    "marshall_olkin_kappa": (
        "pdf", r"f(x)=\frac{\tau\frac{\mu\nu}{\sigma}\left(\frac{x}{\sigma}\right)^{\nu-1} \left(\mu+\left(\frac{x}{\sigma}\right)^{\mu\nu}\right)^{-\frac{\mu+1}{\mu}}}{\left[\tau+(1-\tau)\left(\frac{\left(\frac{x}{\sigma}\right)^{\mu\nu}}{\mu+\left(\frac{x}{\sigma}\right)^{\mu\nu}}\right)^{\frac{1}{\mu}}\right]^2}",
        {"mu": 1.3, "sigma": 3.5, "nu": 3, "tau": 2}, {},
        lambda x, m, s, n, t: t * m * n / s * (x / s) ** (n - 1) * (m + (x / s) ** (m * n)) ** (-(m + 1) / m) / (t + (1 - t) * ((x / s) ** (m * n) / (m + (x / s) ** (m * n))) ** (1 / m)) ** 2),
    "weighted_generalized_exponential": (
        "pdf", r"f(x)= \sigma \nu \exp(-\nu x) (1 - \exp(-\nu x))^{\sigma - 1} (1 - \exp(-\mu \nu x)) / (1 - \sigma B(\mu + 1, \sigma)),",
        {"mu": 5, "sigma": 0.5, "nu": 1}, {},
        lambda x, m, s, n: s * n * exp(-n * x) * (-expm1(-n * x)) ** (s - 1) * -expm1(-m * n * x) / (1 - s * beta(m + 1, s))),
    "bimodal_weibull": (
        "pdf", r"f\left( x\right) =\frac{\alpha }{\beta Z_{\theta }} \left[ 1+\left( 1-\sigma~x\right) ^{2}\right] \left( \frac{x}{\beta } \right) ^{\alpha -1}\exp \left( -\left( \frac{x}{\beta }\right) ^{\alpha } \right), where Z_{\theta }=2+\sigma ^{2}\beta ^{2}\Gamma \left( 1+\left( 2/\alpha \right)\right) -2\sigma \beta \Gamma \left( 1+\left( 1/\alpha \right) \right)",
        {"alpha": 2, "beta": 3, "sigma": 0.8}, {"sigma": "real"},
        lambda x, a, b, s: a / b / (2 + s * s * b * b * gamma(1 + 2 / a) - 2 * s * b * gamma(1 + 1 / a)) * (1 + (1 - s * x) ** 2) * (x / b) ** (a - 1) * exp(-(x / b) ** a)),
    "ram_awadh": (
        "pdf", r"f\left( x\right) =\frac{\theta ^{6}}{\theta ^{6}+120}  \left( \theta+x^{5}\right) e^{-\theta x}, x>0,~\theta >0.",
        {"theta": 2}, {},
        lambda x, t: t ** 6 / (t ** 6 + 120) * (t + x ** 5) * exp(-t * x)),
    "two_parameter_rayleigh": (
        "pdf", r"f\left( x\right) =2\lambda \left( x-\mu \right) e^{-\lambda  \left( x-\mu\right) ^{2}}, x>\mu ,~\lambda >0.",
        {"lambda": 2, "mu": 1}, {"support": ["mu", "inf"]},
        lambda x, lam, m: 2 * lam * (x - m) * exp(-lam * (x - m) ** 2)),
    "slashed_generalized_rayleigh": (
        "pdf", r"f\left( x\right) =\frac{\beta x^{-\left( \beta+1\right)}}{\Gamma \left( \alpha+1\right) \theta ^{\beta/2}}\Gamma \left( \frac{2\alpha +\beta +2}{2} \right)P\left( \frac{2\alpha +\beta +2}{2}, \theta x^{2}\right),",
        {"theta": 3, "alpha": 1, "beta": 4}, {"alpha": [-1, math.inf]},
        lambda x, t, a, b: b * x ** (-b - 1) / gamma(a + 1) / t ** (b / 2) * gammainc((2 * a + b + 2) / 2, 0, t * x * x)),
    "beta_frechet": (
        "cdf", r"F (x) = I_{\exp \left\{ -\left( \frac {\sigma}{x} \right)^{\alpha} \right\}} (a, b),",
        {"a": 1.5, "b": 2, "alpha": 1.4, "sigma": 2}, {},
        lambda x, a, b, al, s: betainc(a, b, 0, exp(-(s / x) ** al), regularized=True)),
    "logistic_rayleigh": (
        "cdf", r"F(x) = \frac {\left[ \exp \left( \lambda x^2 / 2 \right) - 1 \right]^a} {1 + \left[ \exp \left( \lambda x^2 / 2 \right) - 1 \right]^a},",
        {"a": 1.5, "lambda": 0.2}, {},
        lambda x, a, lam: expm1(lam * x * x / 2) ** a / (1 + expm1(lam * x * x / 2) ** a)),
    "kumaraswamy_gamma": (
        "cdf", r"F (x) =  1 - \left[ 1 - \frac {\gamma^c (a, b x)}{\Gamma^c (a)} \right]^d,",
        {"a": 2, "b": 0.5, "c": 1.5, "d": 0.8}, {},
        lambda x, a, b, c, d: 1 - (1 - gammainc(a, 0, b * x, regularized=True) ** c) ** d),
    "beta_lognormal": (
        "pdf", r"f (x) = \frac {1}{\sigma x B (a, b)} \phi \left( \frac {\log x - \mu}{\sigma} \right) \Phi^{a - 1} \left( \frac {\log x - \mu}{\sigma} \right) \Phi^{b - 1} \left( \frac {\mu - \log x}{\sigma} \right),",
        {"a": 2, "b": 0.7, "mu": -0.5, "sigma": 0.6}, {"mu": "real"},
        lambda x, a, b, m, s: npdf((log(x) - m) / s) * ncdf((log(x) - m) / s) ** (a - 1) * ncdf((m - log(x)) / s) ** (b - 1) / (s * x * beta(a, b))),
    "kumaraswamy_log_logistic": (
        "pdf", r"f (x) =  \frac {a b \beta \alpha^\beta x^{a \beta - 1}} {\left( \alpha^\beta + x^\beta \right)^{a + 1}} \left[ 1 - \frac {x^{a \beta}}{\left( \alpha^\beta + x^\beta \right)^a} \right]^{b - 1},",
        {"a": 2, "b": 1.5, "alpha": 3, "beta": 2}, {},
        lambda x, a, b, al, be: a * b * be * al ** be * x ** (a * be - 1) / (al ** be + x ** be) ** (a + 1) * (-expm1(-a * log1p((al / x) ** be))) ** (b - 1)),
    "inverse_exponentiated_exponential": (
        "cdf", r"F (x) = 1 - \left[ 1 - \exp \left( -\frac {\lambda}{x} \right) \right]^a,",
        {"a": 2.5, "lambda": 3}, {},
        lambda x, a, lam: 1 - (1 - exp(-lam / x)) ** a),
    "beta_pareto": (
        "pdf", r"f (x) =  \frac {a K^{ad} x^{-ad - 1}}{B (c, d)} \left[ 1 - \left( \frac {K}{x} \right)^a \right]^{c - 1},",
        {"K": 2, "a": 1.5, "c": 3, "d": 2}, {"support": ["K", "inf"]},
        lambda x, K, a, c, d: a * K ** (a * d) * x ** (-a * d - 1) / beta(c, d) * (1 - (K / x) ** a) ** (c - 1)),
    "maxwell_boltzmann_chi": (
        "sf", r"S(x) = \Gamma(k/2, x^2/(2B)) / \Gamma(k/2)",
        {"k": 3.5, "B": 2}, {"k": [1, math.inf]},
        lambda x, k, B: gammainc(k / 2, x * x / (2 * B), inf, regularized=True)),
    "truncated_shifted_power": (
        "hazard", r"h(x) = a(x + c)^{-p} e^{-b x}",
        {"a": 2, "c": 0.1, "p": 0.6, "b": 0.02}, {},
        lambda x, a, c, p, b: a * (x + c) ** (-p) * exp(-b * x)),
    "makeham_second_order": (
        "hazard", r"\mu_x = A + B\,c^x + D\,d^x",
        {"A": 0.01, "B": 0.002, "c": 1.1, "D": 0.05, "d": 0.5}, {},
        lambda x, A, B, c, D, d: A + B * c ** x + D * d ** x),
    "weibull_makeham": (
        "hazard", r"h_x = b_0 b_1 (b_1 x)^(b_0 - 1) + c",
        {"b_0": 2.5, "b_1": 0.3, "c": 0.1}, {},
        lambda x, a, b, c: a * b * (b * x) ** (a - 1) + c),
    "kannisto_makeham": (
        "hazard", r"\mu(x) = \frac{a e^{bx}}{1 + a e^{bx}} + c",
        {"a": 0.01, "b": 0.3, "c": 0.02}, {},
        lambda x, a, b, c: a * exp(b * x) / (1 + a * exp(b * x)) + c),
    "hypertabastic": (
        "sf", r"S(t) = \operatorname{sech}\left[\frac{\alpha\left(1 - t^{\beta}\coth(t^{\beta})\right)}{\beta}\right]",
        {"alpha": 0.8, "beta": 1.3}, {},
        lambda x, a, b: sech(a * (1 - x ** b * coth(x ** b)) / b)),
    "exponentiated_chen_hazard": (
        "hazard", r"h(t)=\frac{\alpha\beta\lambda t^{\beta-1}e^{t^{\beta}}e^{\lambda(1-e^{t^{\beta}})}\left[1-e^{\lambda(1-e^{t^{\beta}})}\right]^{\alpha-1}}{1-\left[1-e^{\lambda(1-e^{t^{\beta}})}\right]^{\alpha}},\quad t>0",
        {"alpha": 1.8, "beta": 0.6, "lambda": 0.3}, {},
        lambda x, a, b, lam: a * b * lam * x ** (b - 1) * exp(x ** b) * exp(-lam * expm1(x ** b)) * (-expm1(-lam * expm1(x ** b))) ** (a - 1) / (1 - (-expm1(-lam * expm1(x ** b))) ** a)),
    "unit_teissier": (
        "cdf", r"F(x;\theta) = x^{-\theta} e^{-x^{-\theta}+1}, \quad x \in (0,1), \theta > 0",
        {"theta": 1.2}, {"support": [0, 1]},
        lambda x, t: x ** (-t) * exp(1 - x ** (-t))),
    "gompertz_lomax": (
        "sf", r"\bar{F}(x) = \exp\left\{\frac{\theta}{\gamma}\left[1-(1+\beta x)^{\alpha\gamma}\right]\right\}",
        {"theta": 0.5, "gamma": 1.5, "beta": 0.7, "alpha": 1.2}, {},
        lambda x, t, g, b, a: exp(t / g * (1 - (1 + b * x) ** (a * g)))),
    "chris_jerry": (
        "sf", r"R(x) = [1 + θx(θx + 2)/(θ + 2)] e^(−θx), x > 0, θ > 0",
        {"θ": 0.8}, {},
        lambda x, t: (1 + t * x * (t * x + 2) / (t + 2)) * exp(-t * x)),
    "lognormal_hump_makeham": (
        "hazard", r"\mu(x) = D\exp\left[-E(\ln x - \ln F)^2\right] + GH^x",
        {"D": 0.02, "E": 8, "F": 20, "G": 0.001, "H": 1.08}, {"H": [1, math.inf]},
        lambda x, D, E, F, G, H: D * exp(-E * log(x / F) ** 2) + G * H ** x),
}
# fmt: on
