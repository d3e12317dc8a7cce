"""Published laws typed as they are printed, each beside its density or survival function written for mpmath.

The first thirteen are the LaTeX of the manuals of the R packages LindleyR and unitquantreg. Of `SECOND`, the first
twelve are that of the manuals of RelDists and VaRES. The others were written out from memory by a model.
"""

# ruff: noqa: E501

import math

from mpmath import mp

exp, log, sqrt = mp.exp, mp.log, mp.sqrt
UNIT = {"support": (0, 1)}


def ibeta(x, a, b):
    return mp.betainc(a, b, 0, x, regularized=True)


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

# A second trial, of other laws.
SECOND = {
    "odd_frechet_nh": (
        "pdf", r"f(x)= \frac{\mu\sigma\nu\tau(1+\nu x)^{\sigma-1}e^{(1-(1+\nu x)^\sigma)}[1-(1-e^{(1-(1+\nu x)^\sigma)})^{\mu}]^{\tau-1}}{(1-e^{(1-(1+\nu x)^{\sigma})})^{\mu\tau+1}} e^{-[(1-e^{(1-(1+\nu x)^\sigma)})^{-\mu}-1]^{\tau}},",
        {"mu": 1.5, "sigma": 1.2, "nu": 0.4, "tau": 0.8}, {},
        "sf", lambda x, m, s, n, t: 1 - exp(-((1 - exp(1 - (1 + n * x) ** s)) ** -m - 1) ** t)),
    "exponentiated_weibull_extension": (
        "pdf", "f(x)= \\nu \\sigma \\tau (\\frac{x}{\\mu})^{\\sigma-1} \\exp((\\frac{x}{\\mu})^\\sigma +\n\\nu \\mu (1- \\exp((\\frac{x}{\\mu})^\\sigma))) \n(1 - \\exp (\\nu\\mu (1- \\exp((\\frac{x}{\\mu})^\\sigma))))^{\\tau-1} ,",
        {"mu": 49.046, "sigma": 3.148, "nu": 0.00005, "tau": 0.1}, {},
        "sf", lambda x, m, s, n, t: 1 - (-mp.expm1(-n * m * mp.expm1(min((x / m) ** s, 50)))) ** t),
    "generalized_modified_weibull": (
        "pdf", r"f(x)= \mu \sigma x^{\nu - 1}(\nu + \tau x) \exp(\tau x - \mu x^{\nu} e^{\tau x}) [1 - \exp(- \mu x^{\nu} e^{\tau x})]^{\sigma-1},",
        {"mu": 2, "sigma": 0.5, "nu": 2, "tau": 1.5}, {},
        "sf", lambda x, m, s, n, t: 1 - (1 - exp(-m * x**n * exp(min(t * x, 50)))) ** s),
    "quasi_xgamma_poisson": (
        "pdf", r"f(x)= \frac{\nu \sigma}{(exp(\nu)-1)(1+\mu)}(\frac {\sigma^{2} x^{2}}{2} + \mu) exp(\frac{\nu exp(-\sigma x)(1 + \mu + \sigma x + \frac {\sigma^{2}x^{2}}{2})}{1+\mu} - \sigma x),",
        {"mu": 0.5, "sigma": 1, "nu": 1.5}, {},
        "sf", lambda x, m, s, n: mp.expm1(n * exp(-s * x) * (1 + m + s * x + (s * x) ** 2 / 2) / (1 + m)) / mp.expm1(n)),
    "odd_weibull": (
        "pdf", r"f(x) = \left( \frac{\sigma\nu}{x} \right) (\mu x)^\sigma e^{(\mu x)^\sigma} \left(e^{(\mu x)^{\sigma}}-1\right)^{\nu-1} \left[ 1 + \left(e^{(\mu x)^{\sigma}}-1\right)^\nu \right]^{-2}",
        {"mu": 2, "sigma": 3, "nu": 0.2}, {},
        "sf", lambda x, m, s, n: 1 / (1 + mp.expm1((m * x) ** s) ** n)),
    "extended_inverse_weibull": (
        "pdf", r"f(x) = \frac{\mu \sigma \nu x^{-(\sigma + 1)} exp\{{-\mu x^{-\sigma}}\}}{\{\nu -(\nu-1) exp\{{-\mu x ^{-\sigma}}\} \}^{2}},",
        {"mu": 0.6, "sigma": 1.7, "nu": 0.3}, {},
        "sf", lambda x, m, s, n: 1 - 1 / (n * exp(m * x**-s) - n + 1)),
    "beta_lomax": (
        "cdf", r"F (x) = I_{1 - \left( 1 + \frac {x}{\lambda} \right)^{-\alpha}} (a, b),",
        {"a": 1.6, "b": 2.2, "alpha": 1.8, "lambda": 3}, {},
        "sf", lambda x, a, b, c, s: ibeta((1 + x / s) ** -c, b, a)),
    "kumaraswamy_half_normal": (
        "pdf", r"f (x) =  \frac {2a b}{\sigma} \phi \left( \frac {x}{\sigma} \right) \left[ 2 \Phi \left( \frac {x}{\sigma} \right) - 1 \right]^{a - 1} \left\{ 1 - \left[ 2 \Phi \left( \frac {x}{\sigma} \right) - 1 \right]^a \right\}^{b - 1},",
        {"sigma": 2, "a": 1.7, "b": 0.6}, {},
        "sf", lambda x, s, a, b: (1 - mp.erf(x / s / sqrt(2)) ** a) ** b),
    "kumaraswamy_pareto": (
        "cdf", r"F (x) = 1 - \left\{ 1 - \left[ 1 - \left( \frac {K}{x} \right)^c \right]^a \right\}^b,",
        {"K": 2, "a": 2.5, "b": 1.5, "c": 2}, {"support": ("K", math.inf)},
        "sf", lambda x, k, a, b, c: (1 - (1 - (k / x) ** c) ** a) ** b),
    "log_cauchy": (
        "pdf", r"f (x) = \frac {1}{x \pi} \frac {\sigma}{(\log x - \mu)^2 + \sigma^2},",
        {"mu": -0.5, "sigma": 0.1}, {"mu": "real"},
        "sf", lambda x, m, s: 0.5 - mp.atan((log(x) - m) / s) / mp.pi),
    "generalized_beta": (
        "pdf", r"f (x) = \frac {c x^{ac - 1} \left( 1 - x^c \right)^{b - 1}}{B (a, b)},",
        {"a": 1.4, "b": 0.8, "c": 2}, UNIT,
        "sf", lambda x, a, b, c: 1 - ibeta(x**c, a, b)),
    "half_t": (
        "pdf", r"f (x) = \frac {2 \Gamma \left( \frac {n + 1}{2} \right)}{\sqrt{n \pi} \Gamma \left( \frac {n}{2} \right)} \left( 1 + \frac {x^2}{n} \right)^{-\frac {n + 1}{2}},",
        {"n": 3.5}, {},
        "sf", lambda x, n: ibeta(n / (x**2 + n), n / 2, 0.5)),
    "siler": (
        "hazard", "h(t) = a1 exp(-b1 t) + a2 + a3 exp(b3 t)",
        {"a1": 0.2, "b1": 1.2, "a2": 0.01, "a3": 0.0002, "b3": 0.09}, {},
        "sf", lambda x, a, b, c, d, f: exp(a / b * mp.expm1(-b * x) - c * x - d / f * mp.expm1(min(f * x, 50)))),
    "gamma_gompertz": (
        "sf", "β^s/(β - 1 + E^(b x))^s", {"b": 0.4, "s": 0.7, "β": 3}, {},
        "sf", lambda x, b, s, c: (c / (c - 1 + exp(b * x))) ** s),
    "new_modified_weibull": (
        "hazard", "h(x) = αθx^(θ−1) + β(γ + λx)x^(γ−1)e^(λx)",
        {"α": 0.07, "θ": 0.6, "β": 0.0001, "γ": 0.5, "λ": 0.2}, {},
        "sf", lambda x, a, t, b, g, lam: exp(-a * x**t - b * x**g * exp(min(lam * x, 50)))),
    "exponentiated_nh_hazard": (
        "hazard", r"h(t)=\alpha\beta\lambda\frac{(1+\lambda t)^{\alpha-1}\exp\{1-(1+\lambda t)^{\alpha}\}[1-\exp\{1-(1+\lambda t)^{\alpha}\}]^{\beta-1}}{1-[1-\exp\{1-(1+\lambda t)^{\alpha}\}]^{\beta}},\qquad t>0.",
        {"alpha": 0.7, "beta": 1.8, "lambda": 0.5}, {},
        "sf", lambda x, a, b, lam: 1 - (1 - exp(1 - (1 + lam * x) ** a)) ** b),
    "garima": (
        "pdf", "f(x;θ) = θ/(θ+2) (1+θ+θx) e^(−θx); x>0, θ>0", {"θ": 0.6}, {},
        "sf", lambda x, t: (1 + t * x / (t + 2)) * exp(-t * x)),
    "pranav": (
        "cdf", "1 − [1 + θx(θ²x² + 3θx + 6)/(θ⁴ + 6)]e^(−θx)", {"θ": 1.3}, {},
        "sf", lambda x, t: (1 + t * x * (t**2 * x**2 + 3 * t * x + 6) / (t**4 + 6)) * exp(-t * x)),
    "power_maxwell": (
        "pdf", "4/Sqrt[Pi] \\[Alpha]^(3/2) \\[Beta] x^(3 \\[Beta] - 1) Exp[-\\[Alpha] x^(2 \\[Beta])]",
        {"alpha": 0.7, "beta": 0.8}, {},
        "sf", lambda x, a, b: mp.gammainc(1.5, a * x ** (2 * b), regularized=True)),
    "inverse_maxwell": (
        "sf", "1 - (2 Gamma[3/2, 1/(θ x^2)])/Sqrt[π]", {"θ": 0.5}, {},
        "sf", lambda x, t: mp.gammainc(1.5, 0, 1 / (t * x**2), regularized=True)),
    "sinh_normal": (
        "cdf", r"F(t)=\Phi\left(\frac{2}{\alpha}\sinh\left(\frac{\ln t-\mu}{\sigma}\right)\right)",
        {"alpha": 3, "mu": 1, "sigma": 0.8}, {"mu": "real"},
        "sf", lambda x, a, m, s: mp.ncdf(-2 / a * mp.sinh((log(x) - m) / s))),
    "pareto_lognormal": (
        "cdf", "1/2 Erfc[(μ - Log[x])/(Sqrt[2] σ)] - 1/2 E^(α μ + (α^2 σ^2)/2) x^-α Erfc[(μ + α σ^2 - Log[x])/(Sqrt[2] σ)]",
        {"α": 2.5, "μ": 0.3, "σ": 0.5}, {"μ": "real"},
        "sf", lambda x, a, m, s: mp.ncdf((m - log(x)) / s) + x**-a * exp(a * m + (a * s) ** 2 / 2) * mp.ncdf((log(x) - m - a * s * s) / s)),
    "unit_burr_iii": (
        "cdf", r"F(y)=\left(1+\left(\log(1/y)\right)^{\beta}\right)^{-\lambda},\; y\in(0,1)",
        {"lambda": 1.5, "beta": 2.2}, UNIT,
        "sf", lambda x, lam, b: 1 - (1 + (-log(x)) ** b) ** -lam),
    "omega": (
        "hazard", r"h(x)=\alpha\beta x^{\beta-1}\frac{1}{1-x^{2\beta}},\quad 0<x<1", {"alpha": 1.8, "beta": 0.7}, UNIT,
        "sf", lambda x, a, b: ((1 + x**b) / (1 - x**b)) ** (-a / 2)),
    "x_lindley": (
        "sf", r"\bar{F}(x)=\Bigl(1+\dfrac{\theta x}{(1+\theta)^{2}}\Bigr)\mathrm{e}^{-\theta x}", {"theta": 0.4}, {},
        "sf", lambda x, t: (1 + t * x / (1 + t) ** 2) * exp(-t * x)),
}
# fmt: on


def definition(name):
    kind, text, values, options, *_ = (PUBLISHED | SECOND)[name]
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
