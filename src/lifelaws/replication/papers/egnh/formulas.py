"""The formulas of the exponentiated generalized Nadarajah-Haghighi paper."""

import math
from statistics import NormalDist

import numpy as np

from lifelaws.audit.formulas.checks import Check, Local, Range
from lifelaws.audit.formulas.reference_values import Library, glaser_trend, grid, named, slope
from lifelaws.audit.formulas.special import integral
from lifelaws.audit.formulas.statements import Claim, Formula, Point

EGNH = Library("exponentiated_generalized_nh")
NH, ENH = Library("nadarajah_haghighi"), Library("exponentiated_nh")
EG_WEIBULL = Library("exponentiated_generalized(weibull)", lambda at: {"a": at["beta"], "b": at["gamma"]})
WEIBULL, FLEXIBLE = Library("weibull"), Library("flexible_weibull")
SHIFTED, EXPONENTIATED = Library("shifted_exponentiated_weibull"), Library("exponentiated_exponential")
FUNCTIONS = EGNH.functions(F="cdf", f="pdf")
BASELINE = WEIBULL.functions(G="cdf", g="pdf")

MEMBERS = named(
    "alpha lam beta gamma",
    (0.7, 1.3, 0.6, 0.5),
    (1.7, 0.4, 1.8, 1.5),
    (0.45, 2.5, 2.2, 4),
    (2.4, 0.8, 0.3, 2),
)
TIMES = EGNH.times(MEMBERS)
SAMPLES = EGNH.samples(MEMBERS)
NH_MEMBERS = named("alpha lam", (0.709, 0.456), (2.89, 0.0014), (1.3, 2))
FAMILY_TIMES = EG_WEIBULL.times(grid(shape=(1.7,), scale=(2.5,), beta=(0.4, 2.2), gamma=(0.6, 3)))
Z_POINTS = grid(MEMBERS, z=(1.2, 2, 4.5))
TERMS = grid(named("alpha lam beta", (0.7, 1.3, 0.6), (1.7, 0.4, 1.8)), j=(0, 2), s=(1, 3))
BOTH_BELOW_ONE = grid(alpha=(0.1, 0.5, 0.95), lam=(1.3,), beta=(0.05, 1, 8), gamma=(0.2, 0.9))
BOTH_ABOVE_ONE = grid(alpha=(1.05, 1.5, 8), lam=(1.3,), beta=(0.05, 1, 8), gamma=(1.1, 10))
ANY_ALPHA = grid(alpha=(0.5, 0.9, 1.5, 8), lam=(1,), beta=(0.05, 1, 8))

W = r"\exp\{\beta-\beta(1+\lambda x)^\alpha\}"
WITH_W = (f"w = {W}",)
WITH_U = (r"u_i = 1+\lambda x_i", r"w_i = e^{\beta-\beta u_i^\alpha}")
WITH_C = (r"c = \beta(j+1)",)
SUM = r"\sum_{i=1}^n "
ODDS = r"\frac{w_i}{1-w_i}"
ODDS_SLOPE = r"\frac{w_i}{(1-w_i)^2}"
CURVATURE = r"\frac{\alpha-1}{\alpha z^2}+\frac{(\gamma-1)\beta^2 e^{\beta-\beta z}}{[1-e^{\beta-\beta z}]^2}"
XI = r"\alpha\lambda\beta\gamma\frac{z^{(\alpha-1)/\alpha}\exp(\beta-\beta z)}"
MEDIAN = r"\frac{1}{\lambda}\{[1+(\gamma\beta)^{-1}\log 2-"
TERM_INTEGRAL = r"\int_0^\infty x^s(1+\lambda x)^{\alpha-1}e^{-c(1+\lambda x)^\alpha}\,\mathrm{d}x"
SUBSTITUTED = r"\int_c^\infty[(y/c)^{1/\alpha}-1]^s e^{-y}\,\mathrm{d}y"
TAIL_INTEGRAL = r"\int_y^\infty x^s f(x)\,\mathrm{d}x"
LOWER_MEAN = (
    r"\gamma\lambda^{-1}\sum_{j=0}^\infty\sum_{i=0}^1\binom{\gamma-1}{j}\binom{1}{i}"
    r"\frac{(-1)^{1+j-i}e^{\beta(j+1)}}{\beta^{i/\alpha}(j+1)^{i/\alpha+1}}"
    r"\\ \times\{\Gamma(\frac{i}{\alpha}+1,\beta(j+1))-\Gamma(\frac{i}{\alpha}+1,\beta(j+1)"
)


def _centres(at: Point) -> Point:
    dist = EGNH(at)
    return {
        "F": dist.cdf,
        "H": lambda q: dist.incomplete_moment(1, upper=q),
        "mu": dist.mean(),
        "M": dist.median(),
    }


def _time(at: Point, z: float) -> float:
    return (z ** (1 / at["alpha"]) - 1) / at["lam"]


def _curvature_in_z(at: Point) -> float:
    return slope(lambda z: -EGNH(at).glaser(_time(at, z)) * slope(lambda v: _time(at, v), z), at["z"])


def _log_density_curve(at: Point) -> str:
    return {"increasing": "log-concave", "decreasing": "log-convex"}.get(glaser_trend(EGNH(at)), "neither")


def _wald_coverage(at: Point) -> float:
    """The chance that a normal estimate with the given variance lies within the printed reach of its mean."""
    reach = NormalDist().inv_cdf(1 - at["tau"] / 2) * math.sqrt(at["sigma"])
    return integral(lambda x: math.exp(-(x**2) / (2 * at["sigma"])), -reach, reach) / math.sqrt(
        2 * math.pi * at["sigma"]
    )


def _term_integral(at: Point) -> float:
    """Its integrand is a multiple of x^s times a density of the family with gamma = 1."""
    c = at["beta"] * (at["j"] + 1)
    return EGNH({**at, "beta": c, "gamma": 1}).moment(at["s"]) * math.exp(-c) / (at["alpha"] * at["lam"] * c)


def _score(parameter: str, symbol: str, text: str) -> Check:
    printed = Formula(rf"\frac{{\partial\ell}}{{\partial{symbol}}}", text, where=WITH_U)
    return Check(
        f"score_{parameter}", f"Score for ${symbol}$", "Section 5", printed, EGNH.score(parameter), SAMPLES
    )


def _hessian(first: str, second: str, text: str, corrected: str = "", note: str = "") -> Check:
    printed = Formula(rf"J_{{\{first}\{second}}}", text, where=WITH_U if "u_i" in text else ())
    truth = EGNH.second_derivative(*(name.replace("lambda", "lam") for name in (first, second)))
    return Check(
        f"hessian_{first}_{second}",
        rf"Second derivative in $\{first}$ and $\{second}$",
        "Section 5",
        printed,
        truth,
        SAMPLES,
        corrected=corrected or None,
        note=note,
    )


def _lambda_lambda(factor: str) -> str:
    return (
        rf"-\frac{{n}}{{\lambda^2}}-(\alpha-1){SUM}\frac{{x_i^2}}{{u_i^2}}"
        rf"-\alpha\beta(\alpha-1){SUM}x_i^2 u_i^{{\alpha-2}}"
        rf"\\ +{factor}\beta(\gamma-1){SUM}x_i^2 u_i^{{\alpha-2}}{ODDS}"
        rf"-\alpha^2\beta^2(\gamma-1){SUM}x_i^2 u_i^{{2(\alpha-1)}}{ODDS_SLOPE}"
    )


def _alpha_lambda(power: str) -> str:
    return (
        rf"{SUM}"
        rf"\frac{{x_i}}{{u_i}}-\beta{SUM}x_i u_i^{{{power}}}-\alpha\beta{SUM}x_i u_i^{{\alpha-1}}\log u_i"
        rf"\\ +\beta(\gamma-1){SUM}x_i u_i^{{\alpha-1}}(1+\alpha\log u_i){ODDS}"
    )


CHECKS = [
    Check(
        "family_cdf",
        "CDF of the exponentiated generalized family",
        "(1)",
        Formula("F(x)", r"\{1-[1-G(x)]^\beta\}^\gamma", given=BASELINE),
        EG_WEIBULL.value("cdf", "x"),
        FAMILY_TIMES,
        note="Tested with a Weibull baseline.",
    ),
    Check(
        "family_density",
        "Density of the exponentiated generalized family",
        "(2)",
        Formula("f(x)", r"\beta\gamma[1-G(x)]^{\beta-1}\{1-[1-G(x)]^\beta\}^{\gamma-1}g(x)", given=BASELINE),
        EG_WEIBULL.value("pdf", "x"),
        FAMILY_TIMES,
        note="Tested with a Weibull baseline.",
    ),
    Check(
        "nh_cdf",
        "NH CDF",
        "(3)",
        Formula("G(x)", r"1-\exp\{1-(1+\lambda x)^\alpha\}"),
        NH.value("cdf", "x"),
        NH.times(NH_MEMBERS),
    ),
    Check(
        "nh_density",
        "NH density",
        "(4)",
        Formula("g(x)", r"\alpha\lambda(1+\lambda x)^{\alpha-1}\exp\{1-(1+\lambda x)^\alpha\}"),
        NH.value("pdf", "x"),
        NH.times(NH_MEMBERS),
    ),
    Check("cdf", "CDF", "(5)", Formula("F(x)", rf"[1-{W}]^\gamma"), EGNH.value("cdf", "x"), TIMES),
    Check(
        "density",
        "Density",
        "(6)",
        Formula("f(x)", r"\alpha\lambda\beta\gamma(1+\lambda x)^{\alpha-1}w(1-w)^{\gamma-1}", where=WITH_W),
        EGNH.value("pdf", "x"),
        TIMES,
    ),
    Check(
        "density_decreasing",
        r"The density decreases when $\gamma < 1$",
        "Section 2, Figure 1",
        Claim("decreasing"),
        EGNH.value("density_shape"),
        grid(ANY_ALPHA, gamma=(0.5, 0.9)),
        range=Range(r"\alpha(1-\beta) \le 1", lambda at: at["alpha"] * (1 - at["beta"]) <= 1),
        note=r"The paper reads this from its figure, whose parameters all meet the sufficient "
        r"condition given "
        r"here; for $\alpha > 1$ and small $\beta$ the density can fall, rise and fall again.",
    ),
    Check(
        "density_unimodal",
        r"The density is unimodal when $\gamma > 1$",
        "Section 2, Figure 1",
        Claim("unimodal"),
        EGNH.value("density_shape"),
        grid(ANY_ALPHA, gamma=(1.5, 10)),
    ),
    Check(
        "density_at_zero",
        "Limit of the density at 0",
        "Section 2",
        Claim(
            lambda at: (
                math.inf if at["gamma"] < 1 else at["alpha"] * at["lam"] * at["beta"] * (at["gamma"] == 1)
            ),
            r"\lim_{x\to 0}f(x) = \begin{cases}\infty & \quad\text{if }\gamma < 1 \\ "
            r"\alpha\lambda\beta & \quad\text{if }\gamma = 1 \\ 0 & \quad\text{if }\gamma > 1\end{cases}",
        ),
        lambda at: EGNH(at).pdf(0),
        grid(MEMBERS, gamma=(1, 0.5, 1.5)),
    ),
    Check(
        "density_at_infinity",
        "Limit of the density at infinity",
        "Section 2",
        Formula(r"\lim_{x\to\infty}f(x)", "0"),
        lambda at: EGNH(at).pdf(1e30),
        MEMBERS,
    ),
    Check(
        "log_density_slope",
        "Slope of the log density",
        "Section 2",
        Formula(
            r"\frac{\mathrm{d}\log f(x)}{\mathrm{d}x}",
            r"\frac{(\alpha-1)\lambda-\alpha\lambda\beta(1+\lambda x)^\alpha}{1+\lambda x}"
            r"+\frac{\alpha\lambda\beta(\gamma-1)(1+\lambda x)^{\alpha-1}w}{1-w}",
            where=WITH_W,
        ),
        lambda at: -EGNH(at).glaser(at["x"]),
        TIMES,
    ),
    Check(
        "log_convex",
        r"The density is log-convex when $\alpha < 1$ and $\gamma < 1$",
        "Section 2",
        Claim("log-convex"),
        _log_density_curve,
        BOTH_BELOW_ONE,
        note="The statement is tested in $x$; the paper's proof treats curvature in $z$ only.",
    ),
    Check(
        "log_concave",
        r"The density is log-concave when $\alpha > 1$ and $\gamma > 1$",
        "Section 2",
        Claim("log-concave"),
        _log_density_curve,
        BOTH_ABOVE_ONE,
        note="The statement is tested in $x$; the paper's proof treats curvature in $z$ only.",
    ),
    Check(
        "density_in_z",
        "Density after a change of variable",
        "Section 2",
        Formula(r"\xi(z)", XI + r"{[1-\exp(\beta-\beta z)]^{1-\beta}}"),
        lambda at: EGNH(at).pdf(_time(at, at["z"])),
        Z_POINTS,
        corrected=XI + r"{[1-\exp(\beta-\beta z)]^{1-\gamma}}",
        note=r"With $z = (1+\lambda x)^\alpha$, the exponent is $1-\gamma$, not $1-\beta$; the next "
        r"line of the "
        "paper uses the right one.",
        local=Local(("curvature_in_z",)),
    ),
    Check(
        "curvature_in_z",
        "Curvature of the log density after the change of variable",
        "Section 2",
        Formula(r"\frac{\mathrm{d}^2\log\xi(z)}{\mathrm{d}z^2}", f"-[{CURVATURE}]"),
        _curvature_in_z,
        Z_POINTS,
    ),
    Check(
        "survival",
        "Survival function",
        "Section 2",
        Formula("s(x)", rf"1-[1-{W}]^\gamma"),
        EGNH.value("sf", "x"),
        TIMES,
    ),
    Check(
        "hazard",
        "Hazard",
        "(7)",
        Formula(
            "h(x)",
            r"\alpha\lambda\beta\gamma(1+\lambda x)^{\alpha-1}w\frac{(1-w)^{\gamma-1}}{1-(1-w)^\gamma}",
            where=WITH_W,
        ),
        EGNH.value("hazard", "x"),
        TIMES,
    ),
    Check(
        "glaser",
        "Glaser's lemma",
        "Lemma 2.1",
        Claim(lambda at: glaser_trend(EGNH(at))),
        EGNH.value("hazard_shape"),
        BOTH_BELOW_ONE[::3] + BOTH_ABOVE_ONE[::3],
    ),
    Check(
        "hazard_increasing",
        r"The hazard increases when $\alpha > 1$ and $\gamma > 1$",
        "Theorem 2.2",
        Claim("increasing"),
        EGNH.value("hazard_shape"),
        BOTH_ABOVE_ONE,
    ),
    Check(
        "hazard_decreasing",
        r"The hazard decreases when $\alpha < 1$ and $\gamma < 1$",
        "Theorem 2.2",
        Claim("decreasing"),
        EGNH.value("hazard_shape"),
        BOTH_BELOW_ONE,
    ),
    Check(
        "hazard_constant",
        r"The hazard is constant when $\alpha = 1$ and $\gamma = 1$",
        "Theorem 2.2",
        Claim("constant"),
        EGNH.value("hazard_shape"),
        grid(MEMBERS, alpha=(1,), gamma=(1,)),
    ),
    Check(
        "glaser_slope",
        "Slope of Glaser's function",
        "Proof of Theorem 2.2",
        Formula(r"\pi'(x)", CURVATURE, where=(r"z = (1+\lambda x)^\alpha",)),
        lambda at: slope(EGNH(at).glaser, at["x"]),
        TIMES,
        corrected=r"\frac{\alpha^2\lambda^2 z^2}{(1+\lambda x)^2}[" + CURVATURE + "]"
        r"\\ -\frac{\alpha(\alpha-1)\lambda^2 z}{(1+\lambda x)^2}"
        r"[\frac{\alpha-1}{\alpha z}-\beta+"
        r"\frac{(\gamma-1)\beta e^{\beta-\beta z}}{1-e^{\beta-\beta z}}]",
        note="A second derivative in $z$ is taken for the one in $x$, without the chain rule; the theorem "
        "itself is checked separately.",
    ),
    Check(
        "hazard_shapes",
        "The hazard can be increasing, decreasing, bathtub-shaped or unimodal",
        "Figure 2",
        Claim("occurs"),
        EGNH.attains("hazard_shape", grid(ANY_ALPHA, gamma=(0.5, 4))),
        grid(shape=("increasing", "decreasing", "bathtub", "unimodal")),
    ),
    Check(
        "nh_hazard_shapes",
        "The NH hazard is monotone or constant",
        "Section 2",
        Claim(
            lambda at: "constant" if at["alpha"] == 1 else "increasing" if at["alpha"] > 1 else "decreasing"
        ),
        NH.value("hazard_shape"),
        grid(alpha=(0.1, 0.7, 1, 1.3, 8), lam=(0.456,)),
    ),
    Check(
        "quantile",
        "Quantile function",
        "(8)",
        Formula("Q(p)", r"\frac{1}{\lambda}\{[1-\beta^{-1}\log(1-p^{1/\gamma})]^{1/\alpha}-1\}"),
        EGNH.value("ppf", "p"),
        grid(MEMBERS, p=(0.1, 0.5, 0.9)),
    ),
    Check(
        "median",
        "Median",
        "Section 2",
        Formula("M", MEDIAN + r"\log(2^{1/\gamma}-1)]^{1/\alpha}-1\}"),
        EGNH.value("median"),
        MEMBERS,
        corrected=MEDIAN + r"\beta^{-1}\log(2^{1/\gamma}-1)]^{1/\alpha}-1\}",
        note=r"The last logarithm lacks a factor $\beta^{-1}$, which makes no difference if $\beta = 1$ or "
        r"$\gamma = 1$.",
    ),
    Check(
        "binomial_expansion",
        "Binomial expansion",
        "Section 3",
        Formula(r"(1-w)^{1-\gamma}", r"\sum_{j=0}^\infty\binom{\gamma-1}{j}(-1)^j w^j", where=WITH_W),
        lambda at: EGNH({**at, "gamma": 1}).cdf(at["x"]) ** (1 - at["gamma"]),
        TIMES[1::3] + TIMES[2::3],
        corrected=r"[\sum_{j=0}^\infty\binom{\gamma-1}{j}(-1)^j w^j]^{-1}",
        note=r"The series sums to the power $\gamma-1$, not $1-\gamma$; the paper goes on to use it "
        r"correctly.",
        local=Local(("moment",)),
    ),
    Check(
        "term_substituted",
        "Integral of one term, after substitution",
        "Section 3",
        Formula(TERM_INTEGRAL, r"\frac{1}{\alpha\lambda^s c}" + SUBSTITUTED, where=WITH_C),
        _term_integral,
        TERMS,
        corrected=r"\frac{1}{\alpha\lambda^{s+1}c}" + SUBSTITUTED,
        note=r"This step has $\lambda^s$ for $\lambda^{s+1}$; the next line of the paper has the "
        r"right power.",
        local=Local(("term_integral", "moment")),
    ),
    Check(
        "term_integral",
        "Integral of one term",
        "Section 3",
        Formula(
            TERM_INTEGRAL,
            r"\frac{1}{\alpha\lambda^{s+1}}\sum_{i=0}^s\binom{s}{i}\frac{(-1)^{s-i}}{c^{i/\alpha+1}}"
            r"\Gamma(\frac{i}{\alpha}+1,c)",
            where=WITH_C,
        ),
        _term_integral,
        TERMS,
    ),
    Check(
        "moment",
        "Moments",
        "(9)",
        Formula(
            r"\mu'_s",
            r"\gamma\lambda^{-s}\sum_{j=0}^\infty\sum_{i=0}^s\binom{\gamma-1}{j}\binom{s}{i}"
            r"\frac{(-1)^{s+j-i}e^{\beta(j+1)}}{\beta^{i/\alpha}(j+1)^{i/\alpha+1}}"
            r"\Gamma(\frac{i}{\alpha}+1,\beta(j+1))",
        ),
        EGNH.value("moment", "s"),
        grid(MEMBERS, s=(1, 2, 3)),
    ),
    Check(
        "conditional_moment",
        "Incomplete moment as a conditional expectation",
        "Section 3",
        Formula(r"E(X^s \mid X > y)", TAIL_INTEGRAL, given=FUNCTIONS),
        lambda at: EGNH(at).incomplete_moment(at["s"], lower=at["y"]) / EGNH(at).sf(at["y"]),
        grid(MEMBERS, s=(2,), y=(0.9,)),
        corrected=r"\frac{1}{1-F(y)}" + TAIL_INTEGRAL,
        note="The conditional expectation needs a division by $1-F(y)$; the rest of the paper uses the "
        "integral itself, which is what it needs.",
        local=Local(("incomplete_moment",)),
    ),
    Check(
        "incomplete_moment",
        "Incomplete moments",
        "Section 3",
        Formula(
            "T_s(y)",
            r"\alpha\lambda\beta\gamma\sum_{j=0}^\infty\binom{\gamma-1}{j}(-1)^j e^{c}"
            r"\int_y^\infty x^s(1+\lambda x)^{\alpha-1}e^{-c(1+\lambda x)^\alpha}\,\mathrm{d}x",
            where=WITH_C,
        ),
        lambda at: EGNH(at).incomplete_moment(at["s"], lower=at["y"]),
        grid(MEMBERS[1:], s=(2,), y=(2.5,)),
    ),
    Check(
        "deviation_mean",
        "Mean deviation about the mean",
        "Section 4",
        Formula(r"\delta_1", r"2\mu F(\mu)-2H(\mu)", given=_centres),
        lambda at: EGNH(at).mean_deviation("mean"),
        MEMBERS,
        note=r"Here $\mu$ is the mean and $H(q) = \int_0^q x f(x)\,\mathrm{d}x$.",
    ),
    Check(
        "deviation_median",
        "Mean deviation about the median",
        "Section 4",
        Formula(r"\delta_2", r"\mu-2H(M)", given=_centres),
        lambda at: EGNH(at).mean_deviation("median"),
        MEMBERS,
    ),
    Check(
        "lower_mean",
        "First incomplete moment in the mean deviations",
        "Section 4",
        Formula("H(q)", LOWER_MEAN + r"(1+\lambda p)^\alpha)\}", stray="p"),
        lambda at: EGNH(at).incomplete_moment(1, upper=at["q"]),
        grid(MEMBERS, q=(4,)),
        corrected=LOWER_MEAN + r"(1+\lambda q)^\alpha)\}",
        note="The last factor has $p$, which is not defined here, for $q$, probably a misprint.",
        local=Local(),
    ),
    Check(
        "log_likelihood",
        "Log-likelihood",
        "(10)",
        Formula(
            r"\ell",
            rf"n\beta+n\log(\alpha\lambda\beta\gamma)+(\alpha-1){SUM}\log u_i-\beta{SUM}u_i^\alpha"
            rf"+(\gamma-1){SUM}\log(1-w_i)",
            where=WITH_U,
        ),
        EGNH.log_likelihood,
        SAMPLES,
    ),
    _score(
        "alpha",
        r"\alpha",
        rf"\frac{{n}}{{\alpha}}+{SUM}\log u_i-\beta{SUM}u_i^\alpha\log u_i"
        rf"+\beta(\gamma-1){SUM}u_i^\alpha(\log u_i){ODDS}",
    ),
    _score(
        "lam",
        r"\lambda",
        rf"\frac{{n}}{{\lambda}}+(\alpha-1){SUM}\frac{{x_i}}{{u_i}}-\alpha\beta{SUM}x_i u_i^{{\alpha-1}}"
        rf"+\alpha\beta(\gamma-1){SUM}x_i u_i^{{\alpha-1}}{ODDS}",
    ),
    _score("beta", r"\beta", rf"n+\frac{{n}}{{\beta}}-{SUM}u_i^\alpha-(\gamma-1){SUM}(1-u_i^\alpha){ODDS}"),
    _score("gamma", r"\gamma", rf"\frac{{n}}{{\gamma}}+{SUM}\log(1-w_i)"),
    Check(
        "covariance",
        "Asymptotic covariance",
        "Section 5",
        Claim(
            lambda at: -np.trace(np.linalg.inv(EGNH.expected_hessian(at))),
            r"\mathrm{Cov}(\hat\theta) = -J^{-1}",
        ),
        lambda at: np.trace(np.linalg.inv(EGNH(at).information())),
        MEMBERS,
        note="Tested in expectation with the correct second derivatives, by the sum of the variances for one "
        "observation.",
        tolerance=1e-4,  # the matrix is nearly singular, so inversion magnifies the error of differences
    ),
    Check(
        "information_sign",
        "The matrix of second derivatives is the Fisher information",
        "Section 5",
        Claim(lambda at: np.trace(EGNH.expected_hessian(at))),
        lambda at: np.trace(EGNH(at).information()),
        MEMBERS,
        corrected=Claim(lambda at: -np.trace(EGNH.expected_hessian(at)), r"I(\theta) = -E(J)"),
        note="The information is $-J$, not $J$, as their traces show; this is a matter of naming, since the "
        "paper's covariance has the right sign.",
        local=Local(("covariance",)),
    ),
    _hessian(
        "alpha",
        "alpha",
        rf"-\frac{{n}}{{\alpha^2}}-\beta{SUM}u_i^\alpha(\log u_i)^2"
        rf"+(\beta-1)\beta(\gamma-1){SUM}u_i^\alpha(\log u_i)^2{ODDS}",
        corrected=rf"-\frac{{n}}{{\alpha^2}}-\beta{SUM}u_i^\alpha(\log u_i)^2"
        rf"+\beta(\gamma-1){SUM}u_i^\alpha(\log u_i)^2{ODDS}"
        rf"\\ -\beta^2(\gamma-1){SUM}u_i^{{2\alpha}}(\log u_i)^2{ODDS_SLOPE}",
        note=r"The factor $\beta-1$ does not belong, and the term from differentiating "
        r"$w_i/(1-w_i)$ is missing.",
    ),
    _hessian(
        "alpha",
        "lambda",
        _alpha_lambda(r"\alpha"),
        corrected=_alpha_lambda(r"\alpha-1")
        + rf"\\ -\alpha\beta^2(\gamma-1){SUM}x_i u_i^{{2\alpha-1}}(\log u_i){ODDS_SLOPE}",
        note=r"The second sum has the power $\alpha$ for $\alpha-1$, and the term from differentiating "
        r"$w_i/(1-w_i)$ is missing.",
    ),
    _hessian(
        "alpha",
        "beta",
        rf"-{SUM}u_i^\alpha\log u_i+(\gamma-1){SUM}u_i^\alpha(\log u_i){ODDS}"
        rf"\\ +\beta(\gamma-1){SUM}(1-u_i^\alpha)u_i^\alpha(\log u_i){ODDS_SLOPE}",
    ),
    _hessian(
        "lambda",
        "beta",
        rf"-\alpha{SUM}x_i u_i^{{\alpha-1}}+\alpha(\gamma-1){SUM}x_i u_i^{{\alpha-1}}{ODDS}"
        rf"\\ +\alpha\beta(\gamma-1){SUM}x_i(1-u_i^\alpha)u_i^{{\alpha-1}}{ODDS_SLOPE}",
    ),
    _hessian(
        "lambda",
        "lambda",
        _lambda_lambda(r"\alpha^2"),
        corrected=_lambda_lambda(r"\alpha(\alpha-1)"),
        note=r"The fourth term has $\alpha^2$ for $\alpha(\alpha-1)$.",
    ),
    _hessian("beta", "beta", rf"-\frac{{n}}{{\beta^2}}-(\gamma-1){SUM}(1-u_i^\alpha)^2{ODDS_SLOPE}"),
    _hessian("gamma", "gamma", r"-\frac{n}{\gamma^2}"),
    _hessian("gamma", "alpha", rf"\beta{SUM}u_i^\alpha(\log u_i){ODDS}"),
    _hessian("gamma", "lambda", rf"\alpha\beta{SUM}x_i u_i^{{\alpha-1}}{ODDS}"),
    _hessian("beta", "gamma", rf"-{SUM}(1-u_i^\alpha){ODDS}"),
    Check(
        "wald_interval",
        "Asymptotic confidence interval",
        "Section 5",
        Claim(lambda at: 1 - at["tau"], r"\hat\alpha \pm z_{\tau/2}\sqrt{\sigma_{\alpha\alpha}}"),
        _wald_coverage,
        grid(tau=(0.01, 0.05, 0.3), sigma=(0.04, 7)),
        note="Tested as a statement about the limiting normal law, not about its accuracy in a sample.",
    ),
    Check(
        "weibull_cdf",
        "Exponentiated Weibull CDF",
        "Section 7",
        Formula("F(x)", r"[1-e^{-\lambda(x-\mu)^\alpha}]^\beta"),
        SHIFTED.value("cdf", "x"),
        SHIFTED.times(grid(NH_MEMBERS, beta=(2.28,), mu=(0.146,))),
    ),
    Check(
        "flexible_cdf",
        "Flexible Weibull CDF",
        "Section 7",
        Formula("F(x)", r"1-\exp\{-\exp(\alpha x-\beta/x)\}"),
        FLEXIBLE.value("cdf", "x"),
        FLEXIBLE.times(grid(alpha=(0.0995, 1.4), beta=(0.3, 2.14))),
    ),
    Check(
        "exponentiated_nh_cdf",
        "Exponentiated NH CDF",
        "Section 7",
        Formula("F(x)", r"[1-\exp\{1-(1+\lambda x)^\alpha\}]^\beta"),
        ENH.value("cdf", "x"),
        ENH.times(grid(NH_MEMBERS, beta=(0.6, 34.2))),
    ),
    Check(
        "exponentiated_exponential_cdf",
        "Exponentiated exponential CDF",
        "Section 7",
        Formula("F(x)", r"(1-e^{-\lambda x})^\alpha"),
        EXPONENTIATED.value("cdf", "x"),
        EXPONENTIATED.times(NH_MEMBERS),
    ),
]
