"""The formulas of the Marshall-Olkin Gompertz paper."""

import math
from dataclasses import replace

import numpy as np

from lifelaws.audit.formulas.checks import Check, Local, Range
from lifelaws.audit.formulas.reference_values import Library, glaser_trend, grid, hazard_turns, named, slope
from lifelaws.audit.formulas.statements import Claim, Formula, Point
from lifelaws.inference.testing.criteria import criteria
from lifelaws.laws.properties.shapes import trend
from lifelaws.laws.public import Distribution

MOG = Library("marshall_olkin_gompertz")
GOMPERTZ = Library("gompertz")
MO_WEIBULL, WEIBULL = Library("marshall_olkin(weibull)"), Library("weibull")
MCDONALD, GENERALIZED = Library("mcdonald_gompertz"), Library("generalized_gompertz")
BETA, LOGARITHMIC = Library("beta_gompertz"), Library("gompertz_logarithmic")
POISSON = Library("gompertz_poisson", lambda at: {"lam": at["p"]})
FUNCTIONS = MOG.functions(F="cdf", f="pdf", Q="ppf")
BASELINE = WEIBULL.functions(G="cdf", g="pdf")

MEMBERS = named("alpha beta p", (0.798, 1.31, 59), (0.3, 0.7, 0.6), (1.6, 0.45, 1.4), (0.2, 2.1, 3.5))
TIMES = MOG.times(MEMBERS)
SAMPLES = MOG.samples(MEMBERS)
GOMPERTZ_MEMBERS = named("alpha beta", (0.798, 1.31), (0.05, 2.4), (1.6, 0.45))
GOMPERTZ_TIMES = GOMPERTZ.times(GOMPERTZ_MEMBERS)
FAMILY_TIMES = MO_WEIBULL.times(grid(shape=(1.7,), scale=(2.5,), p=(0.3, 1.6, 59)))
RANKS = named("i n", (1, 3), (2, 3), (3, 3))
SHAPE_MEMBERS = grid(alpha=(1,), beta=(1e-4, 0.01, 0.3, 1, 5, 100), p=(1e-3, 0.05, 0.3, 0.8, 1, 2, 59))
BELOW_TWO = Range("p < 2", lambda at: at["p"] < 2)

S = r"e^{-\frac{\alpha}{\beta}(e^{\beta x}-1)}"
WITH_S = (f"S = {S}",)
WITH_S_I = (r"S_i = e^{-\frac{\alpha}{\beta}(e^{\beta x_i}-1)}",)
WITH_Z = (r"z_j = (j+r)\alpha/\beta",)
LOG_LIKELIHOOD_REST = (
    r"\sum_{i=1}^n x_i-\frac{\alpha}{\beta}\sum_{i=1}^n(e^{\beta x_i}-1)-2\sum_{i=1}^n\log[1-(1-p)S_i]"
)
BETA_EQUATION_REST = (
    r"\sum_{i=1}^n\frac{[(e^{\beta x_i}-1)-\beta x_i e^{\beta x_i}]S_i}{1-(1-p)S_i}"
    r"\\ +\sum_{i=1}^n(e^{\beta x_i}-1)-\beta\sum_{i=1}^n x_i e^{\beta x_i}"
)
LOWER_GAMMA = r"\int_0^{z_j}x^{r-1}e^{-x}\,\mathrm{d}x"
CRAMER_VON_MISES = r"\frac{1}{12n}+\sum_{i=1}^n[F(x_i)-\frac{2i-1}{2n}]^2"
RENYI_INTEGRAL = Formula(
    r"\int_0^\infty f^r(x)\,\mathrm{d}x",
    r"\frac{(\alpha p)^r}{\beta}\sum_{j=0}^\infty\binom{2r+j-1}{j}(1-p)^j e^{z_j}E_{1-r}(z_j)",
    where=WITH_Z,
)
INNER_INTEGRAL = Formula(
    r"\int_0^\infty e^{r\beta x}e^{-z_j e^{\beta x}}\,\mathrm{d}x",
    r"\frac{1}{\beta}E_{1-r}(z_j)",
    where=WITH_Z,
)
QUOTED_MOORS = {"standard normal": 1.2331, "Student's t with 10 degrees of freedom": 1.27705}

FALLING = "a Weibull law of shape 0.5"
# Between them, every case of Glaser's theorem.
GLASER_EXAMPLES: dict[str, tuple[str, Point]] = {
    "a gamma law of shape 3": ("gamma", {"shape": 3, "scale": 1}),
    FALLING: ("weibull", {"shape": 0.5, "scale": 1}),
    "a generalized Gompertz law": ("generalized_gompertz", {"alpha": 1, "beta": 1, "p": 0.4}),
    "a Marshall-Olkin Gompertz law": (MOG.name, {"alpha": 1, "beta": 1, "p": 0.55}),
    "a lognormal law": ("lognormal", {"mu": 0, "sigma": 1}),
    "a Gompertz-Lindley law": ("gompertz_lindley", {"mu": 1, "theta": 0.9}),
}


def _glaser_example(at: Point) -> Distribution:
    name, values = GLASER_EXAMPLES[at["law"]]
    return Library(name)(values)


def _by_glaser(at: Point) -> str:
    """The hazard has the shape of -f'/f, unless that turns and the hazard has no stationary point."""
    dist = _glaser_example(at)
    shape = glaser_trend(dist)
    if hazard_turns(dist):
        return shape
    return {"bathtub": "increasing", "unimodal": "decreasing"}.get(shape, shape)


def _order_statistic_density(at: Point) -> float:
    """The slope of the chance that at least i of n have failed."""
    from scipy.special import bdtrc

    return slope(lambda x: bdtrc(at["i"] - 1, at["n"], MOG(at).cdf(x)), at["x"])


def _power_integral(law: Library, at: Point) -> float:
    return math.exp((1 - at["r"]) * law(at).renyi_entropy(at["r"]))


def _inner_integral(at: Point) -> float:
    """Its integrand is a multiple of the r-th power of a Gompertz density."""
    r, alpha = at["r"], (at["j"] + at["r"]) * at["alpha"] / at["r"]
    return _power_integral(GOMPERTZ, {**at, "alpha": alpha}) / alpha**r * math.exp(-r * alpha / at["beta"])


def _reference_measure(at: Point) -> float:
    from scipy.special import ndtri, stdtrit

    octiles = np.arange(8) / 8
    q = ndtri(octiles) if at["law"] == "standard normal" else stdtrit(10, octiles)
    top = q[7] - q[5] + q[3] - q[1] if at["measure"] == "$K$" else q[6] - 2 * q[4] + q[2]
    return round(float(top / (q[6] - q[2])), 9)


def _empirical_gap_moment(at: Point, power: int) -> float:
    """The integral of (empirical CDF - F)^power dF, exact on each step of the empirical CDF."""
    ends = np.concatenate([[0], MOG(at).cdf(at["x"]), [1]])
    levels = np.arange(at["n"] + 1) / at["n"]
    return float(
        np.sum((levels - ends[:-1]) ** (power + 1) - (levels - ends[1:]) ** (power + 1)) / (power + 1)
    )


def _largest_empirical_gap(at: Point) -> float:
    x = np.concatenate([at["x"], np.nextafter(at["x"], 0)])
    return float(np.abs(np.searchsorted(at["x"], x, side="right") / at["n"] - MOG(at).cdf(x)).max())


CHECKS = [
    Check(
        "gompertz_cdf",
        "Gompertz CDF",
        "(1)",
        Formula("F(x)", f"1-{S}"),
        GOMPERTZ.value("cdf", "x"),
        GOMPERTZ_TIMES,
    ),
    Check(
        "gompertz_density",
        "Gompertz density",
        "(2)",
        Formula("f(x)", rf"\alpha e^{{\beta x}}{S}"),
        GOMPERTZ.value("pdf", "x"),
        GOMPERTZ_TIMES,
    ),
    Check(
        "gompertz_moment",
        "Gompertz moments",
        "Theorem 2.1",
        Formula("E(X^r)", r"\frac{r!}{\beta^r}e^{\alpha/\beta}E_1^{r-1}(\alpha/\beta)"),
        GOMPERTZ.value("moment", "r"),
        grid(GOMPERTZ_MEMBERS, r=(1, 2, 3, 4)),
        range=Range(r"r \in \{1, 2\}", lambda at: at["r"] <= 2),
        corrected=r"\frac{r}{\beta^r}e^{\alpha/\beta}E_1^{r-1}(\alpha/\beta)",
        note=r"The paper defines $E_s^n(z) = \int_1^\infty (\log x)^n x^{-s} e^{-zx}\,\mathrm{d}x$, "
        r"which calls "
        r"for $r$ in place of $r!$; the formula is right with the usual factor $1/n!$ in that "
        r"definition, and "
        "gives raw moments, which the text calls central.",
    ),
    Check(
        "family_cdf",
        "CDF of the Marshall-Olkin family",
        "(3)",
        Formula("F(x)", r"\frac{1-S}{1-(1-p)S}", where=("S = 1-G(x)",), given=BASELINE),
        MO_WEIBULL.value("cdf", "x"),
        FAMILY_TIMES,
        note="Tested with a Weibull baseline.",
    ),
    Check(
        "family_density",
        "Density of the Marshall-Olkin family",
        "(4)",
        Formula("f(x)", r"\frac{p\,g(x)}{[1-(1-p)S]^2}", where=("S = 1-G(x)",), given=BASELINE),
        MO_WEIBULL.value("pdf", "x"),
        FAMILY_TIMES,
        note="Tested with a Weibull baseline.",
    ),
    Check(
        "cdf",
        "CDF",
        "Section 2",
        Formula("F(x)", r"\frac{1-S}{1-(1-p)S}", where=WITH_S),
        MOG.value("cdf", "x"),
        TIMES,
    ),
    Check(
        "density",
        "Density",
        "Section 2",
        Formula("f(x)", r"\frac{\alpha p e^{\beta x}S}{[1-(1-p)S]^2}", where=WITH_S),
        MOG.value("pdf", "x"),
        TIMES,
    ),
    Check(
        "hazard",
        "Hazard",
        "Section 2",
        Formula("h(x)", r"\frac{\alpha p e^{\beta x}}{1-(1-p)S}", where=WITH_S),
        MOG.value("hazard", "x"),
        TIMES,
        corrected=r"\frac{\alpha e^{\beta x}}{1-(1-p)S}",
        note="The factor $p$ in the numerator cancels against the one in the survival function.",
    ),
    Check(
        "hazard_shapes",
        "The hazard can be increasing or bathtub-shaped",
        "Abstract, Figure 2",
        Claim("occurs"),
        MOG.attains("hazard_shape", SHAPE_MEMBERS),
        grid(shape=("increasing", "bathtub")),
    ),
    Check(
        "hazard_decreasing",
        "The hazard can be decreasing",
        "Abstract, Section 1",
        Claim("occurs"),
        MOG.attains("hazard_shape", SHAPE_MEMBERS),
        grid(shape=("decreasing",)),
        note=r"Since $h(x) \ge \alpha e^{\beta x}/\max(1, p)$, every hazard rises in the end. The "
        "paper's Figure 2 is not at fault: a hazard can fall over the whole of a plotted interval.",
    ),
    Check(
        "hazard_falls_as_drawn",
        "The hazard can fall over a plotted interval",
        "Figure 2",
        Claim("decreasing"),
        lambda at: trend(np.log(MOG(at).hazard(np.linspace(0, MOG(at).ppf(0.99), 200)))),
        grid(alpha=(1,), beta=(1e-4, 0.01), p=(0.01, 0.05)),
        note="Tested up to the 99th percentile, for small $p$ and $\\beta$.",
    ),
    Check(
        "glaser",
        "Glaser's theorem, parts 1, 3 and 4",
        "Theorem 2.2",
        Claim(_by_glaser),
        lambda at: _glaser_example(at).hazard_shape(),
        grid(law=[name for name in GLASER_EXAMPLES if name != FALLING]),
    ),
    Check(
        "glaser_decreasing",
        "Glaser's theorem, part 2",
        "Theorem 2.2",
        # No lifetime is negative, so every law meets the printed condition.
        Claim("decreasing", r"\eta'(t) < 0 \text{ for all } t < 0 \Rightarrow h \text{ decreases}"),
        lambda at: _glaser_example(at).hazard_shape(),
        grid(law=tuple(GLASER_EXAMPLES)),
        corrected=Claim(_by_glaser, r"\eta'(t) < 0 \text{ for all } t > 0 \Rightarrow h \text{ decreases}"),
        note="The condition has $t < 0$ for $t > 0$; the order of the extracted right-to-left text may be at "
        "fault. The paper quotes the theorem and does not apply it.",
        local=Local(),
    ),
    Check(
        "binomial_series",
        "Binomial series",
        "(5)",
        Formula(r"(1-z)^\delta", r"\sum_{j=0}^\infty(-1)^j\binom{\delta}{j}z^j"),
        lambda at: (1 - at["z"]) ** at["delta"],
        grid(z=(-0.6, 0.4), delta=(-2, 0.5, 3)),
        note="Tested where the paper states it, for $|z| < 1$.",
    ),
    Check(
        "negative_binomial",
        "Binomial coefficient of a negative number",
        "Section 2.1",
        Formula(r"\binom{-n}{k}", r"(-1)^k\binom{n+k-1}{k}"),
        lambda at: math.prod((-at["n"] - j) / (j + 1) for j in range(at["k"])),
        grid(n=(2, 5), k=(1, 2, 7)),
    ),
    Check(
        "density_series",
        "Density as a series",
        "Section 2.1",
        Formula("f(x)", r"\alpha p e^{\beta x}S\sum_{j=0}^\infty(-1)^j(1-p)^j\binom{-2}{j}S^j", where=WITH_S),
        MOG.value("pdf", "x"),
        TIMES,
        range=Range(r"\left|1-p\right| S < 1", lambda at: abs(1 - at["p"]) * GOMPERTZ(at).sf(at["x"]) < 1),
        note=r"The series converges at every $x > 0$ only if $p \le 2$, far below the paper's estimate; the "
        "extracted text leaves the place of $j$ in the exponent open, and the favourable reading is taken.",
    ),
    Check(
        "moment",
        "Moments",
        "Section 2.1",
        Formula(
            "E(X^r)",
            r"\frac{r!\,p}{\beta^r}\sum_{j=0}^\infty\binom{j+1}{j}\frac{(p-1)^j}{j+1}e^{z_j}E_1^{r-1}(z_j)",
            where=(r"z_j = (j+1)\alpha/\beta",),
        ),
        MOG.value("moment", "r"),
        grid(MEMBERS, r=(1, 2, 3)) + grid(GOMPERTZ_MEMBERS[:1], p=(2, 2.1), r=(3,)),
        corrected=r"\frac{rp}{\beta^r}\sum_{j=0}^\infty(1-p)^j e^{z_j}E_1^{r-1}(z_j)",
        corrected_range=Range(r"p \le 2", lambda at: at["p"] <= 2),
        note="The series has $(p-1)^j$ for $(1-p)^j$ and carries over $r!$ from Theorem 2.1; with "
        "either sign "
        "it diverges for $p > 2$, and so at the paper's estimate.",
    ),
    Check(
        "order_statistic_general",
        "Density of an order statistic",
        "(6)",
        Formula("f_{i:n}(x)", r"\frac{f(x)[F(x)]^{i-1}[1-F(x)]^{n-i}}{B(i,n-i+1)}", given=FUNCTIONS),
        _order_statistic_density,
        [{**at, **rank} for at in TIMES[1::3] for rank in RANKS],
    ),
    Check(
        "order_statistic_density",
        "Density of an order statistic, expanded",
        "Section 2.2",
        Formula(
            "f_{i:n}(x)",
            r"\frac{\alpha p e^{\beta x}}{B(i,n-i+1)}\sum_{j=0}^{n-i}\sum_{k=0}^{i+j-1}"
            r"\frac{(-1)^{j+k}S^{k+1}}{[1-(1-p)S^{j+1}]^{i+j+1}}",
            where=WITH_S,
        ),
        _order_statistic_density,
        [{**at, **rank} for at in TIMES[1::3] for rank in RANKS],
        corrected=r"\frac{\alpha p e^{\beta x}}{B(i,n-i+1)}\sum_{j=0}^{n-i}\sum_{k=0}^{i+j-1}"
        r"\binom{n-i}{j}\binom{i+j-1}{k}\frac{(-1)^{j+k}S^{k+1}}{[1-(1-p)S]^{i+j+1}}",
        note="The two binomial coefficients are absent from the extracted text, and the denominator has "
        "$S^{j+1}$ for $S$.",
    ),
    Check(
        "order_statistic_moment",
        "Moments of an order statistic",
        "Section 2.2",
        Formula(
            "E(X_{i:n}^r)",
            r"\frac{r!\,p}{B(i,n-i+1)}\sum_{j=0}^{n-i}\sum_{k=0}^{i+j-1}\sum_{s=0}^\infty"
            r"\frac{(-1)^{j+k}(1-p)^s}{i+j+s}\binom{i+j+s}{s}e^{z}E_1^{r-1}(z)",
            where=(r"z = (i+j+s)\alpha/\beta",),
        ),
        MOG.value("order_statistic_moment", "i", "n", "r"),
        [{**at, **rank, "r": 4 - rank["i"]} for at in MEMBERS[:3] for rank in RANKS],
        corrected=Formula(
            "E(X_{i:n}^r)",
            r"\frac{rp}{\beta^r B(i,n-i+1)}\sum_{j=0}^{n-i}\sum_{k=0}^{i+j-1}\binom{n-i}{j}\binom{i+j-1}{k}"
            r"\\ \times\sum_{s=0}^\infty\frac{(-1)^{j+k}(1-p)^s}{k+s+1}\binom{i+j+s}{s}e^{z}E_1^{r-1}(z)",
            where=(r"z = (k+s+1)\alpha/\beta",),
        ),
        corrected_range=BELOW_TWO,
        note=r"The extracted text breaks off before the closing bracket, so a last factor may be "
        r"lost; what is "
        r"legible has $i+j+s$ for $k+s+1$ and $r!$ for $r$, and lacks $\beta^{-r}$ and two binomial "
        r"coefficients.",
        cut_off=True,
    ),
    Check(
        "density_power",
        "Rényi entropy: power of the density as a series",
        "Section 2.3",
        Formula(
            "f^r(x)",
            r"(\alpha p)^r e^{r\beta x}\sum_{j=0}^\infty\binom{2r+j-1}{j}(p-1)^j S^{j+k}",
            where=WITH_S,
            given=lambda at: {"k": at["r"]},
        ),
        lambda at: MOG(at).pdf(at["x"]) ** at["r"],
        grid(TIMES[2:], r=(0.5, 2)),
        corrected=Formula(
            "f^r(x)",
            r"(\alpha p)^r e^{r\beta x}\sum_{j=0}^\infty\binom{2r+j-1}{j}(1-p)^j S^{j+r}",
            where=WITH_S,
        ),
        corrected_range=BELOW_TWO,
        note="The series has $(p-1)^j$ for $(1-p)^j$; its $k$, which is not defined, is read as $r$.",
    ),
    Check(
        "renyi_inner_below_one",
        "Inner integral of the Rényi entropy, order below 1",
        "Section 2.3",
        replace(INNER_INTEGRAL, right="E_{1-r}(z_j)"),
        _inner_integral,
        grid(GOMPERTZ_MEMBERS, j=(0, 2), r=(0.5,)),
        corrected=INNER_INTEGRAL,
        note=r"The substitution $u = e^{\beta x}$ brings a factor $1/\beta$ that is left out.",
    ),
    Check(
        "renyi_inner_above_one",
        "Inner integral of the Rényi entropy, order above 1",
        "Section 2.3",
        replace(INNER_INTEGRAL, right=rf"z_j^{{-r}}(r!-{LOWER_GAMMA})"),
        _inner_integral,
        grid(GOMPERTZ_MEMBERS, j=(0, 2), r=(2, 3)),
        corrected=replace(INNER_INTEGRAL, right=rf"\frac{{1}}{{\beta}}z_j^{{-r}}(\Gamma(r)-{LOWER_GAMMA})"),
        note=r"The factor $1/\beta$ is left out, and $r!$ stands for $\Gamma(r) = (r-1)!$.",
    ),
    Check(
        "renyi_below_one",
        "Integral in the Rényi entropy, order below 1",
        "Section 2.3",
        replace(
            RENYI_INTEGRAL,
            right=r"(\alpha p)^r\sum_{j=0}^\infty\binom{2r+j-1}{j}(p-1)^j e^{-z_j}E_{1-r}(z_j)",
        ),
        lambda at: _power_integral(MOG, at),
        grid(MEMBERS, r=(0.3, 0.8)),
        corrected=RENYI_INTEGRAL,
        corrected_range=BELOW_TWO,
        note=r"The series has $(p-1)^j$ for $(1-p)^j$ and $e^{-z_j}$ for $e^{z_j}$, and lacks $1/\beta$.",
    ),
    Check(
        "renyi_above_one",
        "Integral in the Rényi entropy, order above 1",
        "Section 2.3",
        replace(
            RENYI_INTEGRAL,
            right=r"(\alpha p)^r\sum_{j=0}^\infty\binom{2r+j-1}{j}(p-1)^j e^{-z_j}"
            rf"z_j^{{-r}}(r!-{LOWER_GAMMA})",
        ),
        lambda at: _power_integral(MOG, at),
        grid(MEMBERS[:3], r=(2, 3)),
        corrected=RENYI_INTEGRAL,
        corrected_range=BELOW_TWO,
        note=r"The slips of the case $r < 1$ recur, and $r!$ stands for $\Gamma(r)$; one corrected "
        r"form serves "
        "both cases.",
        derived_from="renyi_below_one",
    ),
    Check(
        "shannon_limit",
        "Shannon entropy as the limit of Rényi's",
        "Section 2.3",
        Claim(
            lambda at: (MOG(at).renyi_entropy(0.9999) + MOG(at).renyi_entropy(1.0001)) / 2,
            r"E[-\log f(X)] = \lim_{r\to 1} I(r)",
        ),
        MOG.value("entropy"),
        MEMBERS,
    ),
    Check(
        "quantile",
        "Quantile function",
        "(7)",
        Formula("Q(u)", r"\frac{1}{\beta}\log[1-\frac{1}{\beta}\log(\frac{1-u}{1-u(1-p)})]"),
        MOG.value("ppf", "u"),
        grid(MEMBERS, u=(0.1, 0.5, 0.9)),
        corrected=r"\frac{1}{\beta}\log[1-\frac{\beta}{\alpha}\log(\frac{1-u}{1-u(1-p)})]",
        note=r"The inner factor is $1/\beta$ where $\beta/\alpha$ is needed.",
    ),
    Check(
        "moors",
        "Moors kurtosis",
        "Section 2.4",
        Formula("K", r"\frac{Q(7/8)-Q(5/8)+Q(3/8)-Q(1/8)}{Q(6/8)-Q(2/8)}", given=FUNCTIONS),
        MOG.value("moors_kurtosis"),
        MEMBERS,
        note="Evaluated with the correct quantile function.",
    ),
    Check(
        "bowley",
        "Bowley skewness",
        "Section 2.4",
        Formula("S", r"\frac{Q(3/4)-2Q(1/2)+Q(1/4)}{Q(3/4)-Q(1/4)}", given=FUNCTIONS),
        MOG.value("bowley_skewness"),
        MEMBERS,
        note="Evaluated with the correct quantile function.",
    ),
    Check(
        "reference_values",
        "Kurtosis and skewness of the normal and t laws",
        "Section 2.4",
        Claim(
            lambda at: QUOTED_MOORS[at["law"]] if at["measure"] == "$S$" else 0.0,
            r"K = 0,\quad S = 1.2331 \text{ (normal)},\quad S = 1.27705\ (t_{10})",
        ),
        _reference_measure,
        grid(measure=("$K$", "$S$"), law=tuple(QUOTED_MOORS)),
        corrected=Claim(
            lambda at: QUOTED_MOORS[at["law"]] if at["measure"] == "$K$" else 0.0,
            r"S = 0,\quad K = 1.2331 \text{ (normal)},\quad K = 1.27705\ (t_{10})",
        ),
        note="The numbers are right but the letters $K$ and $S$ are exchanged; the order of the extracted "
        "right-to-left text may be at fault.",
        tolerance=1e-5,  # the quoted values have five or six digits
        local=Local(),
    ),
    Check(
        "log_likelihood",
        "Log-likelihood",
        "Section 2.5",
        Formula(r"\ell_n", rf"n\log\alpha+n\log p+{LOG_LIKELIHOOD_REST}", where=WITH_S_I),
        MOG.log_likelihood,
        SAMPLES,
        corrected=rf"n\log\alpha+n\log p+\beta{LOG_LIKELIHOOD_REST}",
        note=r"The factor $\beta$ is missing before $\sum x_i$. The extracted text also allows the reading "
        r"$e^{\beta x_i-1}$ in the next sum; the favourable $e^{\beta x_i}-1$ is taken.",
    ),
    Check(
        "score_alpha",
        r"Likelihood equation for $\alpha$",
        "Section 2.5",
        Formula(
            "0",
            r"\frac{2(1-p)}{\beta}\sum_{i=1}^n\frac{(e^{\beta x_i}-1)S_i}{1-(1-p)S_i}"
            r"+\frac{1}{\beta}\sum_{i=1}^n(e^{\beta x_i}-1)-\frac{n}{\alpha}",
            where=WITH_S_I,
        ),
        lambda at: -MOG.score("alpha")(at),
        SAMPLES,
        note=r"The expression equals $-\partial\ell_n/\partial\alpha$, so it has the right roots.",
    ),
    Check(
        "score_beta",
        r"Likelihood equation for $\beta$",
        "Section 2.5",
        Formula("0", f"2(p-1){BETA_EQUATION_REST}", where=WITH_S_I),
        lambda at: at["beta"] ** 2 / at["alpha"] * MOG.score("beta")(at),
        SAMPLES,
        corrected=rf"2(1-p){BETA_EQUATION_REST}+\frac{{\beta^2}}{{\alpha}}\sum_{{i=1}}^n x_i",
        note=r"Compared with $(\beta^2/\alpha)\,\partial\ell_n/\partial\beta$, the first term has "
        r"the opposite "
        r"sign and the term in $\sum x_i$ is missing, so the maximum of the likelihood is not a root.",
    ),
    Check(
        "score_p",
        r"Likelihood equation for $p$",
        "Section 2.5",
        Formula("0", r"2\sum_{i=1}^n\frac{S_i}{1-(1-p)S_i}-\frac{n}{p}", where=WITH_S_I),
        lambda at: -MOG.score("p")(at),
        SAMPLES,
        note=r"The expression equals $-\partial\ell_n/\partial p$, so it has the right roots.",
    ),
    Check(
        "covariance",
        "Asymptotic covariance",
        "Section 2.5",
        Claim(
            lambda at: np.trace(np.linalg.inv(-MOG.expected_hessian(at))),
            r"\mathrm{Cov}(\hat\Theta) = \left[-"
            r"\frac{\partial^2\ell_n}{\partial\theta_i\partial\theta_j}\right]^{-1}",
        ),
        lambda at: np.trace(np.linalg.inv(MOG(at).information())),
        MEMBERS,
        note="Tested in expectation, by the sum of the variances for one observation.",
    ),
    Check(
        "aic",
        "Akaike's criterion",
        "Section 3",
        Formula(r"\mathrm{AIC}", r"-2\ell+2k", given=lambda at: {"ell": at["l"]}),
        lambda at: criteria(at["l"], at["k"], 63)["aic"],
        grid(l=(-12.3,), k=(3, 5)),
    ),
    Check(
        "corrected_aic",
        "The criterion called CAIC",
        "Section 3",
        Formula(r"\mathrm{CAIC}", r"-2\ell+\frac{2kn}{n-k-1}", given=lambda at: {"ell": at["l"]}),
        lambda at: 2 * at["k"] - 2 * at["l"] + 2 * at["k"] * (at["k"] + 1) / (at["n"] - at["k"] - 1),
        grid(l=(-12.3,), k=(3, 5), n=(20, 63)),
        note="This is the small-sample criterion AICc, and is compared with it, although the paper calls it "
        "the consistent AIC.",
    ),
    Check(
        "cramer_von_mises",
        "Cramér-von Mises statistic",
        "Section 3",
        Formula("T_{CM}", CRAMER_VON_MISES, given=FUNCTIONS),
        lambda at: at["n"] * _empirical_gap_moment(at, 2),
        SAMPLES,
    ),
    Check(
        "watson",
        "Watson statistic",
        "Section 3",
        Formula(
            "T_W",
            r"T+\sum_{i=1}^n[\frac{F(x_i)}{n}-\frac{1}{2}]^2",
            where=(f"T = {CRAMER_VON_MISES}",),
            given=FUNCTIONS,
        ),
        lambda at: at["n"] * (_empirical_gap_moment(at, 2) - _empirical_gap_moment(at, 1) ** 2),
        SAMPLES,
        corrected=r"T-n[\frac{1}{n}\sum_{i=1}^n F(x_i)-\frac{1}{2}]^2",
        note="The sum belongs inside the square and the term is subtracted; as printed, and as the paper's R "
        "listing computes it, the added term is close to $n/4$ whatever the fit.",
    ),
    Check(
        "kolmogorov_smirnov",
        "Kolmogorov-Smirnov statistic",
        "Section 3",
        Formula("T_{KS}", r"\max_{1\le i\le n}[\frac{i}{n}-F(x_i),F(x_i)-\frac{i-1}{n}]", given=FUNCTIONS),
        _largest_empirical_gap,
        SAMPLES,
    ),
    Check(
        "mcdonald_density",
        "McDonald Gompertz density",
        "Section 3",
        Formula(
            "f(x)",
            r"\frac{\alpha p e^{\beta x}S}{B(\lambda/p,r)}(1-S)^{\lambda-1}[1-(1-S)^p]^{\gamma-1}",
            where=WITH_S,
            stray="r",
        ),
        MCDONALD.value("pdf", "x"),
        MCDONALD.times(grid(MEMBERS[1:], lam=(2.06,), gamma=(0.7, 2.67))),
        corrected=r"\frac{\alpha p e^{\beta x}S}{B(\lambda/p,\gamma)}(1-S)^{\lambda-1}[1-(1-S)^p]^{\gamma-1}",
        note=r"The beta function has $r$, which is not defined, for $\gamma$: a slip of typesetting "
        r"or extraction.",
        local=Local(),
    ),
    Check(
        "generalized_density",
        "Generalized Gompertz density",
        "Section 3",
        Formula("f(x)", r"\alpha p e^{\beta x}S(1-S)^{\lambda-1}", where=WITH_S, stray="lam"),
        GENERALIZED.value("pdf", "x"),
        GENERALIZED.times(MEMBERS),
        corrected=r"\alpha p e^{\beta x}S(1-S)^{p-1}",
        note=r"The exponent has $\lambda$, which is not a parameter of this law in Table 2, for $p$.",
        local=Local(),
    ),
    Check(
        "beta_density",
        "Beta Gompertz density",
        "Section 3",
        Formula("f(x)", r"\frac{p e^{\beta x}S^\lambda}{B(p,\lambda)}(1-S)^{p-1}", where=WITH_S),
        BETA.value("pdf", "x"),
        BETA.times(grid(MEMBERS[1:], lam=(0.6, 2.3))),
        corrected=r"\frac{\alpha e^{\beta x}S^\lambda}{B(p,\lambda)}(1-S)^{p-1}",
        note=r"The leading factor is $p$ where $\alpha$ is needed.",
        local=Local(),
    ),
    Check(
        "poisson_density",
        "Gompertz-Poisson density",
        "Section 3",
        Formula("f(x)", r"\frac{\alpha p e^{\beta x}S}{1-e^{-p}}e^{-pS}", where=WITH_S),
        POISSON.value("pdf", "x"),
        POISSON.times(MEMBERS),
    ),
    Check(
        "logarithmic_density",
        "Gompertz-logarithmic density",
        "Section 3",
        Formula("f(x)", r"\alpha p e^{\beta x}S[-\log(1-p)]^{-1}[1-p(1-S)]^{-1}", where=WITH_S),
        LOGARITHMIC.value("pdf", "x"),
        LOGARITHMIC.times(grid(GOMPERTZ_MEMBERS, p=(0.1, 0.533))),
        note="The law needs $p < 1$, which the paper leaves unsaid.",
    ),
]
