"""The formulas of the Gompertz-Lindley paper."""

from dataclasses import replace
from functools import cache, partial

from lifelaws.audit.formulas.checks import Check, Local, Range
from lifelaws.audit.formulas.reference_values import Library, grid, named
from lifelaws.audit.formulas.statements import Claim, Formula

GLD = Library("gompertz_lindley")
GOMPERTZ = Library("gompertz", lambda at: {"alpha": at["lam"] * at["mu"], "beta": at["mu"]})
LINDLEY = Library("lindley")

MEMBERS = named("mu theta", (0.897, 4.05), (0.4, 0.3), (1.7, 0.8), (0.6, 1), (2.2, 1.5), (1.3, 12))
TIMES = GLD.times(MEMBERS)
SAMPLES = GLD.samples(MEMBERS)
GOMPERTZ_MEMBERS = named("lam mu", (3.39, 0.122), (0.2, 1.6), (1.4, 0.7))
GOMPERTZ_TIMES = GOMPERTZ.times(GOMPERTZ_MEMBERS)
LINDLEY_TIMES = LINDLEY.times(grid(theta=(0.1, 0.795, 3.2)))
SHAPE_MEMBERS = grid(mu=(0.897, 2.5), theta=(0.2, 0.5, 1, 1.5, 1.95, 2, 2.5, 4.05, 30))


def _quantile(identifier: str, name: str, location: str, q: str) -> Check:
    return Check(
        identifier,
        name,
        location,
        Formula(f"x_{q}", rf"\frac{{1}}{{\mu}}\log[\frac{{\theta}}{{\sqrt{{1-{q}-\theta {q}}}}}-\theta+1]"),
        GLD.value("ppf", q),
        grid(MEMBERS, **{q: (0.1, 0.5, 0.9)}),
        corrected=Formula(
            f"x_{q}",
            r"\frac{1}{\mu}\log[\frac{\theta^2+\theta\sqrt{\theta^2+4c}}{2c}-\theta+1]",
            where=(rf"c = (1-{q})(1+\theta)",),
        ),
        note=rf"Equation (15) is a quadratic in $e^{{\mu x}}$ that this expression does not solve, and the "
        rf"expression has no real value once ${q} \ge 1/(1+\theta)$.",
    )


@cache
def _raw_moment(mu: float, theta: float, order: int) -> float:
    return GLD({"mu": mu, "theta": theta}).moment(order)


_CENTRAL_MOMENT = Formula(
    "m_k",
    r"\sum_{j=0}^{k}\binom{k}{j}(-1)^j x^{k-j}(m^*_1)^j",
    given=lambda at: {"m^*": partial(_raw_moment, at["mu"], at["theta"])},
)

CHECKS = [
    Check(
        "gompertz_density",
        "Gompertz density",
        "(1)",
        Formula("f_G(x)", r"\lambda\mu e^{(1-e^{x\mu})\lambda+x\mu}"),
        GOMPERTZ.value("pdf", "x"),
        GOMPERTZ_TIMES,
    ),
    Check(
        "gompertz_cdf",
        "Gompertz CDF",
        "(2)",
        Formula("F_G(x)", r"1-e^{(1-e^{x\mu})\lambda}"),
        GOMPERTZ.value("cdf", "x"),
        GOMPERTZ_TIMES,
    ),
    Check(
        "gompertz_reliability",
        "Gompertz reliability",
        "(3)",
        Formula("R_G(x)", r"e^{(1-e^{x\mu})\lambda}"),
        GOMPERTZ.value("sf", "x"),
        GOMPERTZ_TIMES,
    ),
    Check(
        "gompertz_hazard",
        "Gompertz hazard",
        "(4)",
        Formula("h_G(x)", r"\lambda\mu e^{x\mu}"),
        GOMPERTZ.value("hazard", "x"),
        GOMPERTZ_TIMES,
    ),
    Check(
        "gompertz_hazard_increases",
        "The Gompertz hazard increases",
        "Section 2.1",
        Claim("increasing"),
        GOMPERTZ.value("hazard_shape"),
        GOMPERTZ_MEMBERS,
    ),
    Check(
        "lindley_density",
        "Lindley density",
        "(5)",
        Formula("f_L(x)", r"\frac{\theta^2}{1+\theta}(1+x)e^{-\theta x}"),
        LINDLEY.value("pdf", "x"),
        LINDLEY_TIMES,
    ),
    Check(
        "lindley_cdf",
        "Lindley CDF",
        "(6)",
        Formula("F_L(x)", r"1-\frac{e^{-x\theta}(1+\theta+x\theta)}{1+\theta}"),
        LINDLEY.value("cdf", "x"),
        LINDLEY_TIMES,
    ),
    Check(
        "lindley_reliability",
        "Lindley reliability",
        "(7)",
        Formula("R_L(x)", r"\frac{e^{-x\theta}(1+\theta+x\theta)}{1+\theta}"),
        LINDLEY.value("sf", "x"),
        LINDLEY_TIMES,
    ),
    Check(
        "lindley_hazard",
        "Lindley hazard",
        "(8)",
        Formula("h_L(x)", r"\frac{(1+x)\theta^2}{1+\theta+x\theta}"),
        LINDLEY.value("hazard", "x"),
        LINDLEY_TIMES,
    ),
    Check(
        "mixture",
        "Density as a mixture",
        "(9), (10)",
        Formula(
            "f(x)",
            r"\int_0^\infty \lambda\mu e^{(1-e^{x\mu})\lambda+x\mu}"
            r"\frac{\theta^2}{1+\theta}(1+\lambda)e^{-\theta\lambda}\,\mathrm{d}\lambda",
        ),
        GLD.value("pdf", "x"),
        TIMES[::2],
        note=r"Equation (9) gives the Gompertz density the parameters $(\alpha, \beta)$. We read "
        r"$(\lambda, \mu)$, as (10) has them.",
    ),
    Check(
        "density",
        "Density",
        "(11)",
        Formula("f(x)", r"\frac{\mu\theta^2(1+e^{x\mu}+\theta)e^{x\mu}}{(1+\theta)(-1+e^{x\mu}+\theta)^3}"),
        GLD.value("pdf", "x"),
        TIMES,
    ),
    Check(
        "density_shapes",
        "The density can be decreasing or unimodal",
        "Section 3, Figure 1",
        Claim("occurs"),
        GLD.attains("density_shape", SHAPE_MEMBERS),
        grid(shape=("decreasing", "unimodal")),
        note="The paper calls the shapes exponential, symmetric and right-skewed; the first is tested as "
        "decreasing and the others as unimodal.",
    ),
    Check(
        "cdf",
        "CDF",
        "(12), (15)",
        Formula(
            "F(x)",
            r"\frac{(e^{x\mu}-1)(\theta+\theta^2+e^{x\mu}(1+\theta)-1)}{(1+\theta)(e^{x\mu}+\theta-1)^2}",
        ),
        GLD.value("cdf", "x"),
        TIMES,
    ),
    Check(
        "reliability",
        "Reliability",
        "(13), (25)",
        Formula("R(x)", r"\frac{\theta^2(e^{x\mu}+\theta)}{(1+\theta)(e^{x\mu}+\theta-1)^2}"),
        GLD.value("sf", "x"),
        TIMES,
    ),
    Check(
        "hazard",
        "Hazard",
        "(14), (26)",
        Formula("h(x)", r"\frac{\mu e^{x\mu}(1+e^{x\mu}+\theta)}{(e^{x\mu}+\theta-1)(e^{x\mu}+\theta)}"),
        GLD.value("hazard", "x"),
        TIMES,
        note=r"In (26) the leading $\mu$ lacks its hat. We read it as the estimate.",
    ),
    Check(
        "hazard_increases",
        "The hazard increases",
        "Section 3, Figure 4",
        Claim("increasing"),
        GLD.value("hazard_shape"),
        SHAPE_MEMBERS,
        range=Range(r"\theta \ge 2", lambda at: at["theta"] >= 2),
        note=r"For $\theta < 2$ the hazard decreases or has a hump, and approaches $\mu$ from above; the "
        r"paper's own estimate of $\theta$ lies in the range where the claim holds.",
    ),
    Check(
        "hazard_limit",
        "The hazard levels off",
        "Section 3, Figure 4",
        Formula(r"\lim_{x\to\infty} h(x)", r"\mu"),
        lambda at: GLD(at).hazard(40 / at["mu"]),
        MEMBERS,
    ),
    _quantile("quantile", "Quantile function", "(16)", "q"),
    Check(
        "median",
        "Median",
        "(17)",
        Formula(r"x_{1/2}", r"\frac{1}{\mu}\log[\frac{\theta}{\sqrt{(1-\theta)/2}}-\theta+1]"),
        GLD.value("median"),
        MEMBERS,
        corrected=r"\frac{1}{\mu}\log[\frac{\theta^2+\theta\sqrt{\theta^2+2\theta+2}}{1+\theta}-\theta+1]",
        note=r"It follows from (16), and has no real value for $\theta \ge 1$, which includes the "
        r"paper's estimate.",
        derived_from="quantile",
    ),
    replace(
        _quantile("random_variate", "Random variate from a uniform", "(18)", "u"), derived_from="quantile"
    ),
    Check(
        "mgf",
        "Moment generating function",
        "(19)",
        Formula(
            "E(e^{tX})",
            r"\frac{1}{2(1+\theta)\mu}\{t\theta(2+\theta)+2(1+\theta)\mu"
            r"+\frac{1}{\mu}t(1-\theta)^{-2+t/\mu}\theta^2"
            r"\\ \times[-(-1+\theta)(t+\mu)\,\mathrm{Beta}(1-\theta,1-t/\mu,0)"
            r"\\ +(1+\theta)(t-\mu)\,\mathrm{Beta}(1-\theta,2-t/\mu,0)]\}",
            removable="theta",
        ),
        GLD.value("mgf", "t"),
        grid(MEMBERS, t=(-0.7, 0.25, 1.1)),
        note=r"At $\theta = 1$ it is read as its limit. For $\theta > 1$ its factors are complex but their "
        r"product is real, and for $t \ge \mu$ it diverges, as the expectation does.",
    ),
    Check(
        "mean",
        "Mean",
        "(20)",
        Formula(
            "E(X)",
            r"\frac{\theta(1-\theta+\theta^2\log\theta)}{(\theta-1)^2(1+\theta)\mu}",
            removable="theta",
        ),
        GLD.value("mean"),
        MEMBERS,
        note=r"At $\theta = 1$ it is $0/0$, and is read as its limit, $3/(4\mu)$.",
    ),
    Check(
        "central_moment",
        "Central moments",
        "(21)",
        replace(_CENTRAL_MOMENT, stray="x"),
        GLD.value("central_moment", "k"),
        grid(MEMBERS[:3], k=(2, 3, 4)),
        corrected=replace(_CENTRAL_MOMENT, right=r"\sum_{j=0}^{k}\binom{k}{j}(-1)^j m^*_{k-j}(m^*_1)^j"),
        note=r"The expectation is missing from the last step, probably a slip of typesetting: "
        r"$x^{k-j}$ stands "
        r"where the raw moment $m^*_{k-j}$ is meant.",
        local=Local(),
    ),
    Check(
        "log_likelihood",
        "Log-likelihood",
        "(22)",
        Formula(
            r"\log L",
            r"n(2\log\theta-\log(1+\theta)+\log\mu)-3\sum_{i=1}^n\log(-1+e^{\mu x_i}+\theta)"
            r"\\ +\sum_{i=1}^n\log(1+e^{\mu x_i}+\theta)+\mu\sum_{i=1}^n x_i",
        ),
        GLD.log_likelihood,
        SAMPLES,
    ),
    Check(
        "score_mu",
        r"Score for $\mu$",
        "(23)",
        Formula(
            r"\frac{\partial\log L}{\partial\mu}",
            r"\frac{n}{\mu}+\sum_{i=1}^n x_i-3\sum_{i=1}^n\frac{e^{\mu x_i}x_i}{-1+e^{\mu x_i}+\theta}"
            r"+\sum_{i=1}^n\frac{e^{\mu x_i}x_i}{1+e^{\mu x_i}+\theta}",
        ),
        GLD.score("mu"),
        SAMPLES,
        note=r"Here $\theta$ lacks its hat. We read it as the estimate.",
    ),
    Check(
        "score_theta",
        r"Score for $\theta$",
        "(24)",
        Formula(
            r"\frac{\partial\log L}{\partial\theta}",
            r"\frac{n(2+\theta)}{\theta(1+\theta)}-3\sum_{i=1}^n\frac{1}{-1+e^{\mu x_i}+\theta}"
            r"+\sum_{i=1}^n\frac{1}{1+e^{\mu x_i}+\theta}",
        ),
        GLD.score("theta"),
        SAMPLES,
        note=r"One $\theta$ and both $\mu$ lack their hats. We read all as the estimates.",
    ),
]
