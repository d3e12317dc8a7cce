"""The built-in layers as textbooks print them. The steps that compute them are arranged for accuracy instead.

A baseline is in x. A generator is in the inner law's CDF G and S = 1 - G, and its `pdf` is dF/dG. The hazard
is `pdf` over `sf`, so the two are written with the same factors where these cancel. A layer that is a typed
formula needs no entry.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Textbook:
    """A tail that is left out is one less the other. `quantile` is in u."""

    pdf: str
    quantile: str | None
    cdf: str | None = None
    sf: str | None = None


def _with_sf(sf: str, hazard: str, quantile: str | None) -> Textbook:
    return Textbook(f"({hazard})*({sf})", quantile, sf=sf)


_MARSHALL_OLKIN = "(1 - (1 - p)*S)"
_FRAILTY = "(exp(mu*x) + theta - 1)"

TEXTBOOK = {
    "exponential": _with_sf("exp(-rate*x)", "rate", "-log(1 - u)/rate"),
    "weibull": _with_sf(
        "exp(-(x/scale)^shape)", "shape/scale*(x/scale)^(shape - 1)", "scale*(-log(1 - u))^(1/shape)"
    ),
    "weibull_rate": _with_sf(
        "exp(-(rate*x)^shape)", "shape*rate*(rate*x)^(shape - 1)", "(-log(1 - u))^(1/shape)/rate"
    ),
    "rayleigh": _with_sf("exp(-x^2/(2*scale^2))", "x/scale^2", "scale*sqrt(-2*log(1 - u))"),
    "gamma": Textbook(
        "x^(shape - 1)*exp(-x/scale)/(scale^shape*gamma(shape))",
        "scale*gammaincinv(shape, u)",
        cdf="gammainc(shape, x/scale)",
    ),
    "lognormal": Textbook(
        "exp(-(log(x) - mu)^2/(2*sigma^2))/(sigma*x*sqrt(2*pi))",
        "exp(mu + sigma*Phiinv(u))",
        cdf="Phi((log(x) - mu)/sigma)",
    ),
    "log_logistic": Textbook(
        "shape/scale*(x/scale)^(shape - 1)/(1 + (x/scale)^shape)^2",
        "scale*(u/(1 - u))^(1/shape)",
        cdf="(x/scale)^shape/(1 + (x/scale)^shape)",
        sf="1/(1 + (x/scale)^shape)",
    ),
    "lomax": _with_sf(
        "(1 + x/scale)^(-shape)", "shape/scale/(1 + x/scale)", "scale*((1 - u)^(-1/shape) - 1)"
    ),
    "burr_xii": _with_sf(
        "(1 + (x/scale)^c)^(-k)",
        "c*k/scale*(x/scale)^(c - 1)/(1 + (x/scale)^c)",
        "scale*((1 - u)^(-1/k) - 1)^(1/c)",
    ),
    "frechet": Textbook(
        "shape/scale*(scale/x)^(shape + 1)*exp(-(scale/x)^shape)",
        "scale*(-log(u))^(-1/shape)",
        cdf="exp(-(scale/x)^shape)",
    ),
    "chen": _with_sf(
        "exp(lam*(1 - exp(x^beta)))", "lam*beta*x^(beta - 1)*exp(x^beta)", "log(1 - log(1 - u)/lam)^(1/beta)"
    ),
    "gompertz": _with_sf(
        "exp(-alpha/beta*(exp(beta*x) - 1))", "alpha*exp(beta*x)", "log(1 - beta/alpha*log(1 - u))/beta"
    ),
    "lindley": _with_sf(
        "(1 + theta + theta*x)/(1 + theta)*exp(-theta*x)",
        "theta^2*(1 + x)/(1 + theta + theta*x)",
        "-(1 + theta + lambertw(-(1 + theta)*(1 - u)*exp(-(1 + theta))))/theta",
    ),
    "nadarajah_haghighi": _with_sf(
        "exp(1 - (1 + lam*x)^alpha)",
        "alpha*lam*(1 + lam*x)^(alpha - 1)",
        "((1 - log(1 - u))^(1/alpha) - 1)/lam",
    ),
    "flexible_weibull": _with_sf(
        "exp(-exp(alpha*x - beta/x))",
        "(alpha + beta/x^2)*exp(alpha*x - beta/x)",
        "(log(-log(1 - u)) + sqrt(log(-log(1 - u))^2 + 4*alpha*beta))/(2*alpha)",
    ),
    "gompertz_lindley": Textbook(
        f"mu*theta^2*exp(mu*x)*(exp(mu*x) + theta + 1)/((1 + theta)*{_FRAILTY}^3)",
        "log(1 - theta + theta*(theta + sqrt(theta^2 + 4*(1 + theta)*(1 - u)))/(2*(1 + theta)*(1 - u)))/mu",
        sf=f"theta^2*(exp(mu*x) + theta)/((1 + theta)*{_FRAILTY}^2)",
    ),
    "shifted_weibull": _with_sf(
        "exp(-lam*(x - mu)^alpha)", "alpha*lam*(x - mu)^(alpha - 1)", "mu + (-log(1 - u)/lam)^(1/alpha)"
    ),
    "cure": Textbook("1 - cured", "u/(1 - cured)", cdf="(1 - cured)*G", sf="cured + (1 - cured)*S"),
    "promotion_cure": _with_sf("cured^G", "log(1/cured)", "log(1 - u)/log(cured)"),
    "exponentiated": Textbook("a*G^(a - 1)", "u^(1/a)", cdf="G^a"),
    "marshall_olkin": Textbook(
        f"p/{_MARSHALL_OLKIN}^2",
        "p*u/(1 - (1 - p)*u)",
        cdf=f"G/{_MARSHALL_OLKIN}",
        sf=f"p*S/{_MARSHALL_OLKIN}",
    ),
    "exponentiated_generalized": Textbook(
        "a*b*S^(a - 1)*(1 - S^a)^(b - 1)", "1 - (1 - u^(1/b))^(1/a)", cdf="(1 - S^a)^b"
    ),
    "kumaraswamy": _with_sf("(1 - G^a)^b", "a*b*G^(a - 1)/(1 - G^a)", "(1 - (1 - u)^(1/b))^(1/a)"),
    "beta": Textbook("G^(a - 1)*S^(b - 1)/beta(a, b)", "betaincinv(a, b, u)", cdf="betainc(a, b, G)"),
    "mcdonald": Textbook(
        "c*G^(a - 1)*(1 - G^c)^(b - 1)/beta(a/c, b)",
        "betaincinv(a/c, b, u)^(1/c)",
        cdf="betainc(a/c, b, G^c)",
    ),
    "zografos_balakrishnan": Textbook(
        "(-log(S))^(a - 1)/gamma(a)", "1 - exp(-gammaincinv(a, u))", cdf="gammainc(a, -log(S))"
    ),
    "ristic_balakrishnan": Textbook(
        "(-log(G))^(a - 1)/gamma(a)", "exp(-gammaincinv(a, 1 - u))", sf="gammainc(a, -log(G))"
    ),
    "weibull_g": _with_sf("exp(-a*(G/S)^b)", "a*b*G^(b - 1)/S^(b + 1)", "1/(1 + (-log(1 - u)/a)^(-1/b))"),
    "odd_log_logistic": Textbook(
        "a*G^(a - 1)*S^(a - 1)/(G^a + S^a)^2",
        "u^(1/a)/(u^(1/a) + (1 - u)^(1/a))",
        cdf="G^a/(G^a + S^a)",
        sf="S^a/(G^a + S^a)",
    ),
    "transmuted": Textbook(
        "1 + lam - 2*lam*G",
        "2*u/(1 + lam + sqrt((1 + lam)^2 - 4*lam*u))",
        cdf="(1 + lam)*G - lam*G^2",
        sf="S*(1 - lam*G)",
    ),
    "topp_leone": Textbook("2*a*S*(1 - S^2)^(a - 1)", "1 - sqrt(1 - u^(1/a))", cdf="(1 - S^2)^a"),
    "alpha_power": Textbook(
        "log(alpha)/(alpha - 1)*alpha^G",
        "log(1 + (alpha - 1)*u)/log(alpha)",
        cdf="(alpha^G - 1)/(alpha - 1)",
        sf="(alpha - alpha^G)/(alpha - 1)",
    ),
    "poisson_max": Textbook(
        "lam*exp(lam*G)/(exp(lam) - 1)",
        "log(1 + (exp(lam) - 1)*u)/lam",
        cdf="(exp(lam*G) - 1)/(exp(lam) - 1)",
        sf="(exp(lam) - exp(lam*G))/(exp(lam) - 1)",
    ),
    "poisson_min": Textbook(
        "lam*exp(-lam*G)/(1 - exp(-lam))",
        "-log(1 - (1 - exp(-lam))*u)/lam",
        cdf="(1 - exp(-lam*G))/(1 - exp(-lam))",
        sf="(exp(-lam*G) - exp(-lam))/(1 - exp(-lam))",
    ),
    "logarithmic_max": Textbook(
        "p/((1 - p*G)*log(1/(1 - p)))",
        "(1 - (1 - p)^u)/p",
        cdf="log(1 - p*G)/log(1 - p)",
        sf="log((1 - p*G)/(1 - p))/log(1/(1 - p))",
    ),
    "logarithmic_min": Textbook(
        "p/((1 - p*S)*log(1/(1 - p)))",
        "1 - (1 - (1 - p)^(1 - u))/p",
        cdf="1 - log(1 - p*S)/log(1 - p)",
        sf="log(1/(1 - p*S))/log(1/(1 - p))",
    ),
}
