"""What is typeset, read back from its LaTeX and evaluated against the law."""

import re
import shutil
import subprocess

import numpy as np
import printed_laws
import pytest
import read_latex
from hypothesis import given, settings
from hypothesis import strategies as st
from sample_laws import member
from support import THOROUGH

import lifelaws
from lifelaws.laws import catalogue
from lifelaws.laws.catalogue import NAMED, family
from lifelaws.laws.catalogue.baselines import BASELINES
from lifelaws.laws.catalogue.generators import GENERATORS
from lifelaws.laws.equations.notation import as_text, symbols
from lifelaws.laws.equations.typeset import Observed, mathematics

EVERYTHING = Observed(right=True, left=True, interval=True, counted=True, truncated=True)
BUILT_IN = [
    *BASELINES,
    *NAMED,
    *(f"{generator}(weibull)" for generator in GENERATORS),
    "beta(kumaraswamy(transmuted(marshall_olkin(burr_xii))))",
    "kumaraswamy(inverse(sine(lindley)))",
    "inverse(power(lomax))",
    "power(marshall_olkin(lognormal))",
]
INNER = "(1 - (1 - (1 - exp(-(x/s)^k))^a)^b)"
GOMPERTZ = "exp(-a/b*(exp(b*x^c) - 1))"
# The definition, and whether a closed quantile is to be found.
TYPED = {
    "lindley_power": ({"cdf": "(1 - (1 + theta*x/(1 + theta))*exp(-theta*x))^alpha"}, "theta alpha", False),
    "tilted": ({"cdf": f"(1 - {GOMPERTZ})/(1 - (1 - d)*{GOMPERTZ})"}, "a b c d", True),
    "spelled": ({"cdf": "1 - 1/[1 + {exp(lambda*x^2/2) - 1}^α]"}, "lambda α", True),
    "sine_frechet": ({"cdf": "sin(pi/2*exp(-alpha*x^(-theta)))"}, "alpha theta", True),
    "angles": (
        {"cdf": "s*cos(pi/2*exp(-x/nu))/(m*sin(pi/2*exp(-x/nu)) + s*cos(pi/2*exp(-x/nu)))"},
        "s m nu",
        False,
    ),
    "fatigue": ({"cdf": "Phi(((x/mu)^0.5 - (mu/x)^0.5)/sigma)"}, "mu sigma", False),
    "half_normal": ({"cdf": "erf((x/scale)^shape/sqrt(2))"}, "shape scale", True),
    "stacy": ({"cdf": "lowergamma(k, (x/s)^c)/gamma(k)"}, "k s c", True),
    "beta_prime": ({"cdf": "betainc(a, b, x/(1 + x))"}, "a b", True),
    "hyperbolic": ({"sf": "1 - tanh(a*x)^b"}, "a b", True),
    "linear": ({"cumhazard": "a*x + b*x^2/2"}, "a b", True),
    "awkward_names": ({"cumhazard": "h*x^u*exp(e*x) + n2*x"}, "h u e n2", False),
    "makeham": ({"hazard": "c + a*exp(b*x)"}, "a b c", False),
    "no_primitive": ({"hazard": "a*log(2 + b*x)"}, "a b", False),
    "density": ({"pdf": "mu^2/(mu + 1)*(1 + mu^(s - 2)*x^(s - 1)/gamma(s))*exp(-mu*x)"}, "mu s", False),
    "lomax_density": ({"pdf": "a*b*(1 + b*x)^(-a - 1)"}, "a b", True),
    "unit": ({"cdf": "exp(-alpha*(-log(x))^theta)", "support": (0, 1)}, "alpha theta", True),
    "pareto": ({"cdf": "1 - (K/x)^c", "support": ("K", np.inf)}, "K c", True),
    "long": ({"cdf": f"(1 + w/(1 + w))*{INNER} - w/(1 + w)*{INNER}^2"}, "w s k a b", True),
    "odds": ({"generator": "G^a/(G^a + S^a)"}, "a", False),
    "geometric": ({"generator": "log(1 + a*G/(1 + b*S))/log(1 + a)"}, "a b", True),
}


@pytest.fixture(autouse=True)
def _own_laws(monkeypatch):
    monkeypatch.setattr(catalogue, "DEFINED", {})


def typed(name):
    definition, parameters, _ = TYPED[name]
    lifelaws.define(name, parameters=parameters.split(), **definition)
    return f"{name}(gompertz)" if "generator" in definition else name


def all_equations(found):
    return [*(equation for stage in found.stages for equation in stage.equations), *found.quantile]


def right_side(name, key, **options):
    found = mathematics(family(name), **options)
    equations = (*found.stages[-1].equations, *found.quantile, found.loglik)
    return next(" ".join(each.lines).removeprefix("= ") for each in equations if each.key == key)


def data_for(dist, observed, glossary):
    """Rows of each kind under the letters that the glossary gives them, and their log-likelihood."""
    text, x = " ".join(glossary), dist.ppf([0.1, 0.3, 0.45, 0.6, 0.8, 0.9])

    def letter(pattern):
        found = re.search(pattern.replace("@", r"\$([^$]+)\$"), text)
        return found[1] if found else "unused"

    start, end = letter("between @"), letter("between .* and @")
    rows = {
        "D": [({"x_{i}": t}, dist.logpdf(t)) for t in x[1:4] if observed.exact],
        "R": [({"x_{i}": t}, dist.logsf(t)) for t in x[3:5] if observed.right],
        "L": [({"x_{i}": x[2]}, dist.logcdf(x[2]))] if observed.left else [],
        "I": [({start: x[2], end: x[5]}, np.log(0.45))] if observed.interval else [],
        "T": [({letter("at age @"): x[0]}, -dist.logsf(x[0]))] if observed.truncated else [],
    }
    weight, count = letter("stands for @"), 3 if observed.counted else 1
    at = {"rows": {kind: [row | {weight: count} for row, _ in own] for kind, own in rows.items()}}
    at[letter("the @ failures") if observed.right or observed.left or observed.interval else "n"] = 3 * count
    at[letter("@ is the number")] = 2 * count
    return at, count * sum(value for own in rows.values() for _, value in own)


def assert_typeset_is_the_law(dist, observed=EVERYTHING):
    found = mathematics(dist.law, observed=observed)
    values = {latex: dist.params[name] for name, latex in symbols(dist.law).items()}
    functions = read_latex.defined(all_equations(found), values)
    for level in (0.07, 0.6):
        x = dist.ppf(level)
        expected = [level, 1 - level, dist.pdf(x), dist.hazard(x)]
        assert [functions[name](x) for name in "FSfh"] == pytest.approx(expected, rel=1e-7)
        if found.quantile:
            assert functions["Q"](level) == pytest.approx(x, rel=1e-7)
    at, loglik = data_for(dist, observed, found.loglik_glossary)
    for side in read_latex.sides(found.loglik, values, functions):
        assert side(at) == pytest.approx(loglik, rel=1e-7, abs=1e-7)
    return found


@pytest.mark.parametrize("name", BUILT_IN)
def test_built_in_laws(name):
    found = assert_typeset_is_the_law(member(name))
    assert found.quantile
    for equation in [*all_equations(found), found.loglik]:
        assert not re.search(r"shape|scale|rate|lam\b|mathrm", equation.punctuated(""))
        assert equation.key not in ("pdf", "hazard") or not equation.lines[0].startswith("= -")


@pytest.mark.parametrize("name", TYPED)
def test_typed_formulas(name):
    found = assert_typeset_is_the_law(member(typed(name), spread=0.4), Observed(right=True))
    assert found.quantile or not TYPED[name][2]


@pytest.mark.thorough
@pytest.mark.parametrize("name", printed_laws.LAWS)
def test_formulas_as_papers_print_them(name):
    law = lifelaws.define("own", **printed_laws.definition(name))
    assert_typeset_is_the_law(member("own" if law else "own(exponential)", spread=0.5))


@settings(max_examples=3000 if THOROUGH else 20, derandomize=True, deadline=None)
@given(
    st.lists(st.sampled_from(list(GENERATORS)), min_size=1, max_size=2),
    st.sampled_from([name for name in BASELINES if name != "shifted_weibull"]),
    st.builds(Observed, *[st.booleans()] * 5),
)
def test_any_composition_on_any_data(generators, baseline, observed):
    name = "(".join([*generators, baseline]) + ")" * len(generators)
    assert_typeset_is_the_law(member(name, spread=0.4), observed)


def test_data_with_no_exact_time():
    found = assert_typeset_is_the_law(member("weibull"), Observed(right=True, interval=True, exact=False))
    assert "f(x" not in found.loglik.punctuated("")


def test_forms_are_those_of_a_textbook():
    assert (
        right_side("marshall_olkin(weibull)", "hazard")
        == r"\frac{g(x)}{\overline{G}(x) [1 - (1 - p)\,\overline{G}(x)]}"
    )
    assert right_side("gompertz", "hazard") == r"\alpha e^{\beta x}"
    assert right_side("exponential", "loglik").endswith(r"= n \log \lambda - \lambda \sum_{i=1}^{n} x_{i}")
    assert right_side(typed("linear"), "hazard") == "a + b x"
    assert right_side(typed("lindley_power"), "pdf").startswith(
        r"\frac{\alpha \theta^{2} (1 + x)}{1 + \theta}"
    )


def test_what_repeats_in_a_typed_formula_is_named():
    name = typed("tilted")
    assert right_side(name, "cdf") == r"\frac{1 - e^{-z(x)}}{1 - (1 - d) e^{-z(x)}}"
    assert right_side(name, "hazard") == r"\frac{a c x^{c - 1} e^{b x^{c}}}{1 - (1 - d) e^{-z(x)}}"
    assert right_side(name, "definition") == r"\frac{a}{b} (e^{b x^{c}} - 1)"


def test_domains_and_supports():
    found = mathematics(family("transmuted(lognormal)"))
    assert found.parameters == (r"$\mu \in \mathbb{R}$", r"$\sigma > 0$", r"$-1 \leq \lambda \leq 1$")
    assert mathematics(family("weibull"), {"shape": "k"}).parameters == (
        "shape $k > 0$",
        r"scale $\sigma > 0$",
    )
    supports = [
        mathematics(family(name)).support for name in ("shifted_weibull", typed("unit"), typed("pareto"))
    ]
    assert supports == [r"$x > \mu$", "$0 < x < 1$", "$x > K$"]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_long_equations_fit_the_page(tmp_path):
    laws = [
        mathematics(family(name), observed=EVERYTHING)
        for name in (*BUILT_IN[-4:], typed("long"), "mcdonald_gompertz")
    ]
    body = "\n".join(
        rf"\setbox0\hbox{{$\displaystyle {equation.punctuated('.')}$}}\typeout{{width \the\wd0}}"
        for found in laws
        for equation in (*all_equations(found), found.loglik)
    )
    (tmp_path / "a.tex").write_text(
        rf"\documentclass[11pt]{{article}}\usepackage{{amsmath,amssymb}}\begin{{document}}{body}\end{{document}}"
    )
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "a.tex"], cwd=tmp_path, capture_output=True, check=True
    )
    points_per_cm = 28.45
    assert max(map(float, re.findall(rb"width ([\d.]+)pt", done.stdout))) < 14.5 * points_per_cm


@pytest.mark.parametrize(
    ("name", "overrides", "expected"),
    [
        ("weibull", {}, "α σ"),
        ("alpha_power(weibull)", {}, "β σ α"),
        ("transmuted(poisson_max(exponential))", {}, "θ λ λ₂"),
        ("marshall_olkin(weibull)", {"shape": "kappa", "scale": "σ", "p": r"$\theta_{1}$"}, "κ σ θ₁"),
        ("marshall_olkin(weibull)", {"p": "alpha"}, "β σ α"),
        ("gompertz", {"alpha": "beta", "beta": "alpha"}, "β α"),
        ("weibull", {"shape": "k_w", "scale": "MTTF"}, "k_w MTTF"),
    ],
)
def test_symbols(name, overrides, expected):
    from matplotlib.mathtext import MathTextParser

    found = symbols(family(name), overrides).values()
    assert " ".join(map(as_text, found)) == expected
    assert MathTextParser("path").parse(f"${' '.join(found)}$").width > 0


def test_symbols_of_typed_names():
    assert list(symbols(family(f"transmuted({typed('spelled')})")).values()) == [
        r"\lambda",
        r"\alpha",
        r"\lambda_{2}",
    ]
    assert list(symbols(family(typed("awkward_names"))).values()) == ["h_{0}", "u", "e_{0}", "n_{2}"]


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"shap": "k"}, "Did you mean 'shape'"),
        ({"shape": "p"}, "shape and p .* both be written p"),
        ({"shape": "kappa", "scale": "κ"}, "both be written κ"),
        ({"shape": "x"}, "stands for the time"),
        *(
            ({"shape": text}, "must be a letter")
            for text in (r"\input{a}", r"\relax", "a$b", "a b", "", 1, True)
        ),
    ],
)
def test_bad_symbols_are_refused(overrides, message):
    with pytest.raises(lifelaws.InputError, match=message):
        symbols(family("marshall_olkin(weibull)"), overrides)
