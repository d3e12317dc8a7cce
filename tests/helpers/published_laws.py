"""Published laws typed as they are printed, each beside its density or survival function written for mpmath.

The first thirteen are the LaTeX of the manuals of the R packages LindleyR and unitquantreg. The others were
written out from memory by a model.
"""

# ruff: noqa: E501

import math

from mpmath import mp

exp, log, sqrt = mp.exp, mp.log, mp.sqrt
UNIT = {"support": (0, 1)}

# name: (kind, formula, values, options, "pdf" or "sf", that function of x and the values in their order).
# An option is the support, or the domain of a parameter that is not positive.
# fmt: off
PUBLISHED = {
    "gamma_lindley": (
        "pdf", r"f(x\mid \theta ,\alpha )=\frac{{\theta }^{2}}{\alpha \left( 1+\theta \right) }\left[ \left( "
        r"\alpha +\alpha \theta -\theta \right) x+1\right] e{^{-\theta x}}",
        {"theta": 0.8, "alpha": 2}, {"alpha": (1, math.inf)},
        "pdf", lambda x, t, a: t**2 * ((a + a * t - t) * x + 1) * exp(-t * x) / (a * (1 + t))),
    "extended_power_lindley": (
        "cdf", r"F(x\mid \theta,\alpha,\beta )=1-\left( 1+{\frac{\beta \theta x^{\alpha }}{\theta +\beta }}"
        r"\right) \ e^{-\theta x^{\alpha }}",
        {"theta": 0.7, "alpha": 1.4, "beta": 2}, {},
        "sf", lambda x, t, a, b: (1 + b * t * x**a / (t + b)) * exp(-t * x**a)),
    "lindley_exponential": (
        "pdf", r"f(x\mid \theta ,\alpha )={\frac{{\theta }^{2}\alpha {{e}^{-\alpha x}}\left(1-{{e}^{-\alpha x}}"
        r"\right) ^{\theta -1}\left[ 1-\log \left( 1-{{e}^{-\alpha x}}\right) \right] }{1+\theta }}",
        {"theta": 2.5, "alpha": 0.6}, {},
        "sf", lambda x, t, a: 1 - (g := -mp.expm1(-a * x)) ** t * (1 + t - t * log(g)) / (1 + t)),
    "exponentiated_power_lindley": (
        "pdf", r"f(x\mid \theta,\alpha,\beta )={\frac{\beta \alpha \theta ^{2}}{1 + \theta}}(1+x^{\alpha })"
        r"x^{\alpha -1}e^{-\theta x^{\alpha }}\left[ 1-\left( 1+{\frac{\theta x^{\alpha }}{1 + \theta}}\right) "
        r"e^{-\theta x^{\alpha }}\right]^{\beta -1}",
        {"theta": 1.2, "alpha": 1.3, "beta": 1.7}, {},
        "sf", lambda x, t, a, b: 1 - (1 - (1 + t * x**a / (1 + t)) * exp(-t * x**a)) ** b),
    "new_weighted_lindley": (
        "pdf", r"f(x\mid \theta,\alpha )={\frac{{\theta }^{2}\left( 1+\alpha \right) ^{2}}{\alpha \left( \alpha "
        r"\theta +\alpha +\theta +2\right) }}\left( 1+x\right) \left( 1-e{^{-\theta \alpha x}}\right) "
        r"e{^{-\theta x}}",
        {"theta": 0.9, "alpha": 3}, {},
        "pdf", lambda x, t, a: (t * (1 + a)) ** 2 * (1 + x) * (1 - exp(-t * a * x)) * exp(-t * x)
        / (a * (a * t + a + t + 2))),
    "bakouch_lindley": (
        "pdf", r"f(x\mid \theta ,\alpha ,\beta )=\frac{\theta }{\left( 1+\theta \right) }\left( 1+\frac{\theta x}"
        r"{1+\theta }\right) ^{\alpha -1}\left[ \beta \left(  1+\theta +\theta x\right) \left( \theta x\right) "
        r"^{\beta -1}-\alpha \right]e^{-\left( \theta x\right) ^{\beta }}",
        {"theta": 0.5, "alpha": -1.5, "beta": 2}, {"alpha": (-math.inf, 0)},
        "sf", lambda x, t, a, b: (1 + t * x / (1 + t)) ** a * exp(-((t * x) ** b))),
    "unit_chen": (
        "pdf", r"f(y\mid \alpha ,\theta )=\frac{\alpha \theta }{y}\left[ -\log (y)\right]^{\theta -1}\exp "
        r"\left\{ \left[ -\log \left( y\right) \right]^{\theta}\right\} \exp \left\{ \alpha \left\{ 1-\exp "
        r"\left[ \left( -\log (y)\right)^{\theta }\right] \right\} \right\}",
        {"alpha": 0.8, "theta": 1.2}, UNIT,
        "sf", lambda x, a, t: 1 - exp(a * (1 - exp(min((-log(x)) ** t, 50))))),
    "log_extended_exponential_geometric": (
        "cdf", r"F(y\mid \alpha ,\theta )=\frac{\left( 1+\alpha \right) y^{\theta }}{1+\alpha y^{\theta }}",
        {"alpha": 4, "theta": 2.5}, UNIT | {"alpha": (-1, math.inf)},
        "sf", lambda x, a, t: 1 - (1 + a) * x**t / (1 + a * x**t)),
    "unit_half_normal_x": (
        "pdf", r"f(y\mid \alpha ,\theta )=\sqrt{\frac{2}{\pi }}\frac{\theta }{y\left(1-y\right) }\left( {\frac{y}"
        r"{\alpha \left( 1-y\right) }}\right) ^{\theta }\mathrm{\exp }\left\{ -\frac{1}{2}\left[ {\frac{y}"
        r"{\alpha \left( 1-y\right) }}\right] ^{2\theta }\right\}",
        {"alpha": 1.5, "theta": 1.8}, UNIT,
        "sf", lambda x, a, t: mp.erfc(min((x / (a * (1 - x))) ** t, 50) / sqrt(2))),
    "unit_half_normal_e": (
        "pdf", r"f(y\mid \alpha ,\theta )=\sqrt{\frac{2}{\pi }}\frac{\theta }{y\left[ -\log\left( y\right) "
        r"\right] }\left( -{\frac{\log \left( y\right) }{\alpha }} \right)^{\theta }\mathrm{\exp }\left\{ "
        r"-\frac{1}{2}\left[ -{\frac{\log \left( y\right) }{\alpha }}\right]^{2\theta }\right\}",
        {"alpha": 0.9, "theta": 1.6}, UNIT,
        "sf", lambda x, a, t: mp.erf((-log(x) / a) ** t / sqrt(2))),
    "unit_gumbel": (
        "cdf", r"F(y\mid\alpha,\theta)={\exp }\left[ -{{\exp }}\left( -\alpha \right)\left( \frac{1-y}{y}\right) "
        r"^{\theta } \right]",
        {"alpha": 0.4, "theta": 1.5}, UNIT | {"alpha": "real"},
        "sf", lambda x, a, t: 1 - exp(-exp(-a) * ((1 - x) / x) ** t)),
    "unit_birnbaum_saunders": (
        "pdf", r"f(y\mid \alpha ,\theta )=\frac{1}{2y\alpha \theta \sqrt{2\pi }}\left[\left( -\frac{\alpha }"
        r"{\log (y)}\right) ^{\frac{1}{2}}+\left( -\frac{\alpha}{\log (y)}\right) ^{\frac{3}{2}}\right] \exp "
        r"\left[ \frac{1}{2\theta ^{2}}\left( 2+\frac{\log (y)}{\alpha }+\frac{\alpha }{\log (y)}\right) \right]",
        {"alpha": 0.7, "theta": 0.5}, UNIT,
        "sf", lambda x, a, t: mp.ncdf((sqrt(-log(x) / a) - sqrt(-a / log(x))) / t)),
    "unit_logistic": (  # misprinted: it lacks the factor 1/(1 - y)^2
        "pdf", r"f(y\mid \alpha ,\theta )=\frac{\theta \exp \left( \alpha \right) \left(\frac{y}{1-y}\right) "
        r"^{\theta -1}}{\left[ 1+\exp \left( \alpha \right)\left( \frac{y}{1-y}\right) ^{\theta }\right] ^{2}}",
        {"alpha": 0.3, "theta": 2}, UNIT | {"alpha": "real"},
        "sf", lambda x, a, t: 1 / (1 + exp(a) * (x / (1 - x)) ** t)),
    "shanker": (
        "pdf", "θ^2/(θ^2+1) (θ+x) e^(-θx)", {"θ": 0.6}, {},
        "sf", lambda x, t: (1 + t * x / (t**2 + 1)) * exp(-t * x)),
    "ishita": (
        "cdf", "1 − [1 + θx(θx+2)/(θ³+2)]e^(−θx)", {"θ": 1.3}, {},
        "pdf", lambda x, t: t**3 / (t**3 + 2) * (t + x**2) * exp(-t * x)),
    "rama": (
        "sf", r"(1 + (\[Theta]^3 x^3 + 3 \[Theta]^2 x^2 + 6 \[Theta] x)/(\[Theta]^3 + 6)) Exp[-\[Theta] x]",
        {"theta": 1.1}, {},
        "pdf", lambda x, t: t**4 / (t**3 + 6) * (1 + x**3) * exp(-t * x)),
    "aradhana": (
        "hazard", "θ³(1+x)²/(θx(θx+2θ+2)+(θ²+2θ+2))", {"θ": 0.7}, {},
        "pdf", lambda x, t: t**3 / (t**2 + 2 * t + 2) * (1 + x) ** 2 * exp(-t * x)),
    "dhillon": (
        "hazard", "h(t) = λ(β+1)[ln(t+1)]^β/(t+1)", {"λ": 0.9, "β": 1.5}, {},
        "sf", lambda x, lam, b: exp(-lam * log(x + 1) ** (b + 1))),
    "beard": (
        "hazard", r"\mu(x)=\frac{ae^{bx}}{1+kae^{bx}}", {"a": 0.05, "b": 0.9, "k": 0.6}, {},
        "sf", lambda x, a, b, k: ((1 + k * a) / (1 + k * a * exp(b * x))) ** (1 / (k * b))),
    "reduced_modified_weibull": (
        "sf", r"S(x)=e^{-\alpha\sqrt{x}-\beta\sqrt{x}e^{\lambda x}},\quad x>0",
        {"alpha": 0.2, "beta": 0.01, "lam": 0.8}, {},
        "sf", lambda x, a, b, lam: exp(-sqrt(x) * (a + b * exp(min(lam * x, 50))))),
    "loglog": (
        "sf", r"R(t) = e^{1-a^{t^\alpha}}", {"a": 1.4, "alpha": 0.7}, {"a": (1, math.inf)},
        "sf", lambda x, a, b: exp(1 - a ** min(x**b, 100))),
    "shifted_gompertz": (
        "cdf", "(1 - Exp[-b t]) Exp[-η Exp[-b t]]", {"b": 0.4, "η": 3}, {},
        "sf", lambda x, b, h: 1 - (1 - exp(-b * x)) * exp(-h * exp(-b * x))),
    "nakagami": (
        "pdf", r"\frac{2m^m}{\Gamma(m)\Omega^m} x^{2m-1} \exp\left(-\frac{m}{\Omega}x^2\right)",
        {"m": 1.7, "Omega": 3}, {},
        "sf", lambda x, m, w: mp.gammainc(m, m * x**2 / w, regularized=True)),
    "benktander": (
        "cdf", "1 - x^(b-1) e^((a/b)(1-x^b))", {"a": 1.2, "b": 0.6}, {"b": "unit", "support": (1, math.inf)},
        "sf", lambda x, a, b: x ** (b - 1) * exp(a / b * (1 - x**b))),
    "burr_hatke_exponential": (
        "sf", "e^{−λt}/(1 + λt)", {"λ": 0.3}, {},
        "sf", lambda x, lam: exp(-lam * x) / (1 + lam * x)),
}
# fmt: on


def definition(name):
    kind, text, values, options, *_ = PUBLISHED[name]
    domains = {key: options.get(key, "positive") for key in values}
    return {kind: text, "parameters": domains, "support": options.get("support")}


def exact(name, values):
    """The CDF and the density as functions of x, and a function that gives the mean."""
    *_, options, kind, function = PUBLISHED[name]
    start, end = options.get("support", (0, mp.inf))
    ends = [start, 0.5, 1] if end == 1 else [start, *(start + 4**i for i in range(6))]

    def own(x):
        return function(mp.mpf(x), *map(mp.mpf, values))

    if kind == "pdf":
        return (lambda x: mp.quad(own, [start, x])), own, lambda: mp.quad(lambda x: x * own(x), ends)
    return (lambda x: 1 - own(x)), (lambda x: -mp.diff(own, x)), lambda: start + mp.quad(own, ends)
