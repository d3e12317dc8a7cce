"""The works that a report can cite. Only those that it does cite are listed."""

import re

from lifelaws.io.artifacts import digest
from lifelaws.io.data_record import DataRecord
from lifelaws.render.bibliography import Reference
from lifelaws.render.text import cite, literal

_JASA = "Journal of the American Statistical Association"
_JRSS = "Journal of the Royal Statistical Society, Series"


def _article(key: str, authors: str, title: str, journal: str, volume: int, pages: str) -> Reference:
    return Reference(key, authors.split("; "), int(key[-4:]), title, journal, str(volume), pages)


def _book(key: str, authors: str, title: str, publisher: str, note: str = "") -> Reference:
    return Reference(key, authors.split("; "), int(key[-4:]), title, publisher=publisher, note=note)


# fmt: off
REFERENCES = (
    _article("aarset1987", "Aarset, M. V.", "How to identify a bathtub hazard rate",
             "IEEE Transactions on Reliability", 36, "106-108"),
    _article("akaike1974", "Akaike, H.", "A new look at the statistical model identification",
             "IEEE Transactions on Automatic Control", 19, "716-723"),
    _article("anderson1954", "Anderson, T. W.; Darling, D. A.", "A test of goodness of fit",
             _JASA, 49, "765-769"),
    _book("burnham2002", "Burnham, K. P.; Anderson, D. R.",
          "Model Selection and Multimodel Inference: A Practical Information-Theoretic Approach",
          "Springer", "Second edition"),
    _article("chen1995", "Chen, G.; Balakrishnan, N.", "A general purpose approximate goodness-of-fit test",
             "Journal of Quality Technology", 27, "154-161"),
    _article("cheng1983", "Cheng, R. C. H.; Amin, N. A. K.",
             "Estimating parameters in continuous univariate distributions with a shifted origin",
             f"{_JRSS} B", 45, "394-403"),
    _article("cordeiro2011", "Cordeiro, G. M.; de Castro, M.", "A new family of generalized distributions",
             "Journal of Statistical Computation and Simulation", 81, "883-898"),
    _book("efron1993", "Efron, B.; Tibshirani, R. J.", "An Introduction to the Bootstrap",
          "Chapman and Hall"),
    _article("eugene2002", "Eugene, N.; Lee, C.; Famoye, F.", "Beta-normal distribution and its applications",
             "Communications in Statistics: Theory and Methods", 31, "497-512"),
    _article("hannan1979", "Hannan, E. J.; Quinn, B. G.",
             "The determination of the order of an autoregression", f"{_JRSS} B", 41, "190-195"),
    _article("hurvich1989", "Hurvich, C. M.; Tsai, C.-L.",
             "Regression and time series model selection in small samples", "Biometrika", 76, "297-307"),
    _book("jorgensen1982", "Jørgensen, B.",
          "Statistical Properties of the Generalized Inverse Gaussian Distribution", "Springer"),
    _article("kaplan1958", "Kaplan, E. L.; Meier, P.",
             "Nonparametric estimation from incomplete observations", _JASA, 53, "457-481"),
    _book("lawless2003", "Lawless, J. F.", "Statistical Models and Methods for Lifetime Data",
          "Wiley", "Second edition"),
    _article("luceno2006", "Luceño, A.",
             "Fitting the generalized Pareto distribution to data using maximum goodness-of-fit estimators",
             "Computational Statistics and Data Analysis", 51, "904-917"),
    _article("marshall1997", "Marshall, A. W.; Olkin, I.",
             "A new method for adding a parameter to a family of distributions with application to the "
             "exponential and Weibull families", "Biometrika", 84, "641-652"),
    _article("morris2019", "Morris, T. P.; White, I. R.; Crowther, M. J.",
             "Using simulation studies to evaluate statistical methods",
             "Statistics in Medicine", 38, "2074-2102"),
    _book("nash1990", "Nash, J. C.",
          "Compact Numerical Methods for Computers: Linear Algebra and Function Minimisation", "Adam Hilger"),
    _article("nelder1965", "Nelder, J. A.; Mead, R.", "A simplex method for function minimization",
             "The Computer Journal", 7, "308-313"),
    _article("schwarz1978", "Schwarz, G.", "Estimating the dimension of a model",
             "The Annals of Statistics", 6, "461-464"),
    _article("self1987", "Self, S. G.; Liang, K.-Y.",
             "Asymptotic properties of maximum likelihood estimators and likelihood ratio tests under "
             "nonstandard conditions", _JASA, 82, "605-610"),
    _article("smith1987", "Smith, R. L.; Naylor, J. C.",
             "A comparison of maximum likelihood and Bayesian estimators for the three-parameter Weibull "
             "distribution", f"{_JRSS} C", 36, "358-369"),
    _article("stute1993", "Stute, W.; González Manteiga, W.; Presedo Quindimil, M.",
             "Bootstrap based goodness-of-fit-tests", "Metrika", 40, "243-256"),
    _article("swain1988", "Swain, J. J.; Venkatraman, S.; Wilson, J. R.",
             "Least-squares estimation of distribution functions in Johnson's translation system",
             "Journal of Statistical Computation and Simulation", 29, "271-297"),
    _article("turnbull1976", "Turnbull, B. W.",
             "The empirical distribution function with arbitrarily grouped, censored and truncated data",
             f"{_JRSS} B", 38, "290-295"),
    _article("venzon1988", "Venzon, D. J.; Moolgavkar, S. H.",
             "A method for computing profile-likelihood-based confidence intervals",
             f"{_JRSS} C", 37, "87-94"),
    _article("vuong1989", "Vuong, Q. H.",
             "Likelihood ratio tests for model selection and non-nested hypotheses",
             "Econometrica", 57, "307-333"),
    _book("balakrishnan2000", "Balakrishnan, N.; Aggarwala, R.",
          "Progressive Censoring: Theory, Methods, and Applications", "Birkhäuser"),
    Reference("zalan2023", ("Zalan, R. A.", "Mehdi, M. J.", "Mohsin, M. M."), 2023,
              "Constructing a new probability distribution (Gompertz-Lindely) to estimate the reliability "
              "function and the risk function", "Journal of Al-Rafidain University College for Sciences"),
)
# fmt: on

GENERATOR_SOURCES = {"marshall_olkin": "marshall1997", "kumaraswamy": "cordeiro2011", "beta": "eugene2002"}
# The shipped data, by the opening of their `source`: a name and a year alone might mean another work.
_DATA_SOURCES = {
    "Smith and Naylor (1987): breaking strength": "smith1987",
    "Smith and Naylor (1987), as listed in the Marshall-Olkin": "smith1987",
    "Zalan, Mehdi and Mohsin (2023), Table 1": "zalan2023",
    "Jørgensen (1982): 40 repair times": "jorgensen1982",
    "Lawless (2003), as listed in Table 3": "lawless2003",
}


def _known(data: DataRecord) -> str | None:
    return next((key for start, key in _DATA_SOURCES.items() if (data.source or "").startswith(start)), None)


def data_citation(data: DataRecord) -> str:
    """Of a shipped data set, as "Smith and Naylor (1987)"; empty for any other."""
    key = _known(data)
    return cite(key) if key else ""


def own_source(data: DataRecord) -> Reference | None:
    """The source that users gave for their data, in their words."""
    if not data.source or _known(data):
        return None
    key = f"data{digest([data.title, data.source])[:6]}"
    if named := re.fullmatch(r"([^()]{2,80}) \((\d{4})\)[:,.]? *(.*)", data.source, re.DOTALL):
        rest = literal(named[3])
        return Reference(key, (), named[2], literal(named[1]), note=rest[:1].upper() + rest[1:])
    return Reference(key, (), "", literal(data.title), note=literal(data.source))
