"""Formulas as people have them: each is read as meant, or asked about."""

import ast
import math
import random
import re

import pytest
from printed_laws import LAWS, definition

import lifelaws
from lifelaws.io.yaml_files import read_yaml
from lifelaws.laws.core import formula
from lifelaws.laws.user_defined.definition import _layer

NAMES = ["x", "a", "b", "θ", "lambda", "alpha", "a1"]


def read(text, names=NAMES, kind="cdf"):
    reading = formula.understood(text, names, kind)
    assert not reading.faults
    again = formula.understood(reading.text, names)
    assert (again.text, again.faults) == (reading.text, [])
    return reading.text


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("2x + θx + a b + 2 exp(-x)", "2*x + θ*x + a*b + 2*exp(-x)"),
        ("(1+a)(1+b)a(x+1)", "(1 + a)*(1 + b)*a*(x + 1)"),
        ("abx + a1x + alphaxe^(-x) + 2πx", "a*b*x + a1*x + alpha*x*exp(-x) + 2*pi*x"),
        ("θ^2/(1+θ) (1+x) e^(-θx)", "(θ^2/(1 + θ))*(1 + x)*exp(-θ*x)"),
        ("x^2(1+x) + x^a b + x²b + x^{a}b", "x^2*(1 + x) + x^a*b + x^2*b + x^a*b"),
        ("xᵃ e⁻ᵇˣ + ½x + x⁻¹", "x^a*exp(-b*x) + (1/2)*x + x^(-1)"),
        ("ln x - ln a ln b + √x + ln x/ln a", "log(x) - log(a)*log(b) + sqrt(x) + log(x)/log(a)"),
        ("1e-3x + 2e^x  # a remark", "1e-3*x + 2*exp(x)"),
        (r"1-e^{-\lambda x^{\alpha}}", "1 - exp(-lambda*x^alpha)"),
        (r"\frac{a}{b}\left(1+\dfrac12x\right)^{-\theta}", "(a/b)*(1 + (1/2)*x)^(-θ)"),
        (r"\theta^2x^\alpha\mathrm{e}^{-a_{1}x}\cdot a_1b", "θ^2*x^alpha*exp(-a1*x)*a1*b"),
        (r"\exp\Bigl\{-{a \over x}\Bigr\}\,\sqrt[3]{x}", "exp(-(a/x))*x^(1/3)"),
        (r"\sin^2(x) + \tan^{-1}x + \log_{10} x", "sin(x)^2 + atan(x) + log(x)/log(10)"),
        (r"\gamma(a, bx)/\Gamma(a) + I_{x}(a,b)", "lowergamma(a, b*x)/Gamma(a) + betainc(a, b, x)"),
        (r"$$F(x;a,b) = 1-e^{-ax^b}, \quad x>0,\ a,b>0.$$", "1 - exp(-a*x^b)"),
        (r"e{^{-{{a}_{1}}x}}{{\exp }}(x){-}\mathrm{\log }\left\{x\right\}{}", "exp(-a1*x)*exp(x) - log(x)"),
        ("1 - Exp[-a x] Log[x]", "1 - exp(-a*x)*log(x)"),
        (r"E^(-a/b (Sqrt[\[Theta] x] - Pi))", "exp((-a/b)*(sqrt(θ*x) - pi))"),
        ("GammaRegularized[a, x] + ArcTan[x]", "gammaincc(a, x) + atan(x)"),
        ("1 - exp(-at^b)", "1 - exp(-a*x^b)"),
        ("y/(a + y)", "x/(a + x)"),
        (r"F_{OLL-W}(w; a) = P(W \le w) = aw, \ w > 0", "a*x"),
        (r"{\displaystyle F(\tau)=\tau^{a},\quad \tau\geq 0,}", "x^a"),
        (r"x^a \qquad (2.1)", "x^a"),
        (r"\exp{\biggl (}-x_{}^{}{\biggr )} \text{ for all } x \in ]0, 1[", "exp(-x)"),
        (r"\bar{\alpha}^2 + \overline\Phi(x) + ᾱ", "(1 - alpha)^2 + (1 - Phi(x)) + (1 - alpha)"),
        (r"\exp^{-ax}(1+x) + \exp^2(x)", "exp(-a*x)*(1 + x) + exp(x)^2"),
        (r"a^{2}_{1}\varGamma(a)\Gamma b + \sqrt 2 a.b", "a1^2*Gamma(a)*Gamma(b) + sqrt(2)*a*b"),
        (r"a \times \right. \\[2mm] \left. \times \langle 1+x \rangle", "a*(1 + x)"),
        (r"x^{{1 \mathord{\left/ {\vphantom {1 {a}}} \right. \kern-\nulldelimiterspace} a}}", "x^(1/a)"),
        (r"x\sqrt -a", "x*sqrt(-a)"),
        (r"x^a_{1}~(0.5)", "x^a1*0.5"),
        ("a^2xe^{-x} + 2(1/2)", "a^2*x*exp(-x) + 2*(1/2)"),
        (r"1-e^{-z^b}, \text{ where } z=\frac{x}{a}", "1 - exp(-(x/a)^b)"),
        (r"G^a(x)\bar{G}(x), G(x)=1-w \text{ and } w=b/x", "(1 - b/x)^a*(1 - (1 - b/x))"),
        (r"F(x)=\begin{cases}0, & x<0,\\x^a, & 0\le x\le 1,\\1 & x>1.\end{cases}", "x^a"),
        (r"\left\{\begin{array}{ll}a^x & \text{if } a\neq 1\\x & \text{if } a=1\end{array}\right.", "a^x"),
    ],
)
def test_is_read_as_meant(typed, meant):
    assert read(typed) == meant


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("x^2 I, x > 0", "x^2*I"),
        ("I[1 + x], x > 0", "I*(1 + x)"),
        (r"I x \mathbb{1}_{\{x > 0\}}", "I*x"),
        (r"I x I_{x > 0}", "I*x"),
    ],
)
def test_an_indicator_has_its_condition_in_brackets(typed, meant):
    assert read(typed, ["x", "I"]) == meant


@pytest.mark.parametrize(
    ("typed", "names", "meant"),
    [
        ("ab x", "x a b ab", "ab*x"),
        ("t y", "x t", "t*x"),
        (
            r"\gamma(1+a)x + \beta(1+x)/\Gamma(\beta)",
            "x a gamma beta",
            "gamma*(1 + a)*x + beta*(1 + x)/Gamma(beta)",
        ),
        ("x^gamma/gamma(a)", "x a gamma", "x^gamma/Gamma(a)"),
        ("gamma(1 + x)", "x gamma", "gamma*(1 + x)"),
        ("e x^e + e^2", "x e", "e*x^e + (e)^2"),
        (r"G(x;\xi)^a + G^a(x) + \bar{G}(x)", "G S a", "G^a + G^a + S"),
        (r"F(x)^a + \bar{F}(x)", "G S a", "G^a + S"),
        (r"\phi(1+x)", "x phi", "phi*(1 + x)"),
        (r"\hat{a}\bar{b}x_{\min}/x", "x a_hat barb x_min", "a_hat*barb*x_min/x"),
    ],
)
def test_declared_names_come_first(typed, names, meant):
    assert read(typed, names.split()) == meant


@pytest.mark.parametrize(
    ("typed", "names", "readings"),
    [
        ("a/2x", "a", ("a/(2*x)", "(a/2)*x")),
        ("a/2 t", "a", ("a/(2*x)", "(a/2)*x")),
        ("x/(1+a)(1+b)", "a b", ("x/((1 + a)*(1 + b))", "(x/(1 + a))*(1 + b)")),
        (r"e^{-x^2/2\sigma^2}", "sigma", ("exp(-x^2/(2*sigma^2))", "exp((-x^2/2)*sigma^2)")),
        ("x²^b", "b", ("(x^2)^b", "x^(2^b)")),
        ("e^-ax", "a", ("exp(-a*x)", "exp(-a)*x")),
        (r"e^-\lambda x", "lam", ("exp(-lam*x)", "exp(-lam)*x")),
        ("x^2y", "y", ("x^(2*y)", "x^2*y")),
        ("x^a(1+b)", "a b", ("x^(a*(1 + b))", "x^a*(1 + b)")),
        ("sin x^2", "", ("sin(x^2)", "sin(x)^2")),
        ("log ax", "a", ("log(a*x)", "log(a)*x")),
        ("√x/a", "a", ("sqrt(x/a)", "sqrt(x)/a")),
        (r"\log(1+x)^a", "a", ("log((1 + x)^a)", "log(1 + x)^a")),
        ("a x 2", "a", ("a*x*2", "a*x^2")),
        ("abx", "a b ab", ("ab*x", "a*b*x")),
        ("2x gamma(1+a)", "a gamma", ("2*x*Gamma(1 + a)", "2*x*gamma*(1 + a)")),
        (r"\phi(1+x)/\Phi(x)", "phi", ("dnorm(1 + x)/Phi(x)", "phi*(1 + x)/Phi(x)")),
        ("1½x", "", ("(1 + 1/2)*x", "1*(1/2)*x")),
        (r"2\frac{1}{3}x", "", ("(2 + 1/3)*x", "2*(1/3)*x")),
        ("e^{-x}^b", "b", ("exp(-x)^b", "exp((-x)^b)")),
        (r"\exp^{a}(-x)", "a", ("exp(a)*(-x)", "exp(-x)^a")),
        (r"\exp^{a}[-x]", "a", ("exp(a)*(-x)", "exp(-x)^a")),
        (r"\exp^{a} x", "a", ("exp(a)*x", "exp(x)^a")),
        ("x a^{b}!", "a b", ("x*Gamma(a^b + 1)", "x*a^Gamma(b + 1)")),
        ("e^(-e*x)", "e", ("exp(-e*x)", "(e)^(-e*x)")),
    ],
)
def test_two_readings_are_asked_about_and_either_can_be_pasted(typed, names, readings):
    names = ["x", *names.split()]
    (fault,) = formula.understood(typed, names).faults
    part, *offered = re.findall("`([^`]*)`", fault)
    pasted = [re.sub(rf"\\?{re.escape(part)}", lambda _, one=one: one, typed, count=1) for one in offered]
    assert tuple(read(one, names) for one in pasted) == readings


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("beta x", "'beta' in the formula is not declared"),  # not b e t a
        (r"\gamma x", "'gamma' in the formula is not declared"),  # not the function
        ("a x2", r"write x\^2"),
        ("max(a, x)", "piecewise"),
        ("0,5x", "decimal point"),
        ("H(x) = a x", "usually stands for a `cumhazard`"),
        ("a/x, x is the time", "leave out what follows"),
        ("a x (2.1)", "numbers the equation"),
        ("a + b I(x > 2)", "piecewise"),
        (r"\begin{cases} a & x<1 \\ b & x \ge 1 \end{cases}", "piecewise"),
        (r"\begin{cases} 0 & x<1 \\ b & \text{otherwise} \end{cases}", "piecewise"),
        (r"\begin{cases} 1 & x<1 \\ x^a & x \ge 1 \end{cases}", "piecewise"),  # a hazard of 1 is no end
        ("G(2x), G(x) = a x", "throughout"),
        ("a z, z = w, w = z", "circular"),
        ("a z, z = x/b, 0 < z < 1", "leave out what follows"),
        (r"\overline{a + x}", "1 minus a name"),
        (r"\log h(x) = a x", "right-hand side only"),
        ("W(a x)", "Lambert"),
        ("Log[a, x]", "2 arguments"),
        (r"\Phi^{-1}(x)", "inverse"),
        (r"\sum_{j=0}^a x", "series"),
        ("(" * 200 + "x" + ")" * 200, "nested"),
        ("-" * 1500 + "x", "nested"),
        ("x " * 900, "operations"),
    ],
    ids=lambda text: text[:20],
)
def test_is_refused_with_the_reason(typed, message):
    assert re.search(message, " ".join(formula.understood(typed, ["x", "a", "b"], "hazard").faults))


def explicit(rng, depth):
    if not depth:
        return rng.choice(["a", "b", "x", "2", "0.5"])
    shape = rng.choice(["{}+{}", "{} - {}", "{}*{}", "{}/{}", "{}^{}", "{}**-{}", "-{}", "({})", "log({})"])
    return shape.format(explicit(rng, depth - 1), explicit(rng, rng.randrange(depth)))


def test_a_formula_with_all_its_signs_reads_as_in_python():
    def tree(text):
        return ast.dump(ast.parse(text.replace("^", "**"), mode="eval").body)

    rng = random.Random(1)
    printed = [(LAWS[name][1], ["x", "G", "S", *definition(name)["parameters"]]) for name in LAWS]
    for text, names in [*printed, *((explicit(rng, 4), NAMES) for _ in range(200))]:
        written = read(text, names)
        assert tree(written.replace("Gamma(", "gamma(").replace("dnorm", "phi")) == tree(text)
        assert ast.dump(formula._tree(written, frozenset(names))) == tree(text)


def test_any_text_is_read_or_refused():
    rng = random.Random(2)
    pieces = [*"axtG2.e^²_-/,=(){}[]!\\I√", r"\frac", r"\sqrt", r"\over", r"\bar", "log", "gamma", "1e999"]
    pieces += [*"<>|∈≠", " where ", r"\quad", r"\hat", r"\begin{cases}", r"\end{cases}", "exp", "z="]
    for _ in range(2000):
        text = rng.choice(["", " "]).join(rng.choices(pieces, k=rng.randrange(8)))
        names = rng.choice([["x", "a"], ["x", "e", "gamma", "I"], ["G", "S", "a"]])
        if not formula.understood(text, names).faults:
            read(text, names, "")


def test_the_law_shows_its_formula_as_understood():
    law = lifelaws.define("IAD", cdf=r"1-e^{-\lambda t^{\alpha}}", parameters=[r"\lambda", "α"])
    assert (law.title, law.formula) == ("IAD", "cdf = 1 - exp(-lambda*x^α)")
    assert law.formula in repr(law)
    assert lifelaws.model("exponentiated(IAD)").formula == f"IAD: {law.formula}"
    assert lifelaws.model("sine(weibull)").formula is None
    assert law(lam=2, alpha=3).cumhazard(2) == pytest.approx(16)
    with pytest.raises(lifelaws.InputError, match="built-in"):
        lifelaws.define("Weibull", cumhazard="ax", parameters=["a"])


def test_all_faults_of_a_definition_come_at_once():
    with pytest.raises(lifelaws.InputError) as caught:
        lifelaws.define(
            "my law",
            cdf="1 - e^-ax + k/2x + foo(x)",
            parameters={"a": "postive", "c": "unit"},
            support=(1, 1),
            submodels={"weibul": {"a": 1}, "lomax": {"d": 1}},
        )
    expected = ["postive", "empty", "'k'", "'foo'", "`e^-ax`", "`k/2x`", "use c", "my law", "weibul'", "'d'"]
    heading, *lines = str(caught.value).splitlines()
    assert heading == "there are 10 faults:"
    assert all(part in line for part, line in zip(expected, lines, strict=True))


@pytest.mark.parametrize("typed", ["[1 + a/x]e^(-a/x)", "{1 - e^{-ax}}^b", r'"1 - e^{-\lambda x}"'])
def test_a_formula_that_yaml_cannot_parse_gets_its_quotes(typed, tmp_path):
    path = tmp_path / "config.yaml"
    path.write_text(f"laws:\n  own:\n    cdf: {typed}\n    parameters: [a]\n")
    with pytest.raises(lifelaws.InputError, match=r"line 3.*single quotes") as caught:
        read_yaml(path)
    path.write_text(str(caught.value).partition("single quotes: ")[2])
    assert read_yaml(path) == {"cdf": typed.strip('"')}


DOMAINS = {"a": "positive", "θ": (-1, 1), "b": "real"}


def ranges(after, parameters=DOMAINS, support=None):
    definition = {"cdf": f"x^(a + θ^2 + b^2){after}", "parameters": parameters, "support": support}
    layer = _layer("ranged", definition, checked=False)
    return [(one.lower, one.upper) for one in (layer.support, *layer.parameters)]


@pytest.mark.parametrize(
    "after",
    [
        ", 0<x<1",
        r",\; y\in(0,1),\ a>0.",
        r" \quad 0 \le x \le 1",
        " for 0 < t < 1 and |θ| ≤ 1",
        r", \text{ for } x>0, -\infty<b<\infty, \theta\in[-1,1]",
        r"; b \in \mathbb{R}, θ > -1",
        r" \; (0<x<1).",
        r", a \in \mathbb{R}, a \neq 1, a + 1 > θ \quad (3)",
        r"I_{(0,1)}(x), a \in (0, \infty) \setminus \{1\}",
    ],
)
def test_conditions_may_repeat_the_definition(after):
    assert ranges(after, support=(0, 1)) == [(0, 1), (0, math.inf), (-1, 1), (-math.inf, math.inf)]


@pytest.mark.parametrize(
    ("after", "reason"),
    [
        *((after, "under `support`") for after in (", 0<x<2", r" \quad x<1/2", " for x>a", ", x>0.5")),
        *((after, "does not hold") for after in (", a<1", ", θ∈(0,1)", ", a>θ", ", 0<a,θ<1")),
        *((after, "leave out") for after in (", c>1", ", a", ",5", ", a∈N", ", 0<a>1")),
        (", x<a", "upper end that moves"),
        (", x∈R", "whole line"),
    ],
)
def test_conditions_that_contradict_it_are_refused(after, reason):
    with pytest.raises(lifelaws.InputError, match=reason):
        ranges(after, support=(0, 1))


@pytest.mark.parametrize(
    ("after", "expected"),
    [
        (r", 0<x<\pi/2, 0<a,θ<1, b<0", [(0, math.pi / 2), (0, 1), (0, 1), (-math.inf, 0)]),
        (", x ≥ 1; a, θ > -1; b ∈ ℝ", [(1, math.inf), (-1, math.inf), (-1, math.inf), (-math.inf, math.inf)]),
        (", |θ| ≤ 1, a ≤ 2, b ∈ ℝ⁺", [(0, math.inf), (0, 2), (-1, 1), (0, math.inf)]),
    ],
)
def test_conditions_fill_in_what_the_definition_leaves_open(after, expected):
    assert ranges(after, list(DOMAINS)) == expected


def test_a_condition_may_name_the_threshold_and_a_parameter_may_be_n():
    pareto = lifelaws.define("above", cdf=r"1-(K/x)^n, x \geq K > 0", parameters=["K", "n"])
    assert pareto(K=1, n=2).cdf([0.5, 2]) == pytest.approx([0, 0.75])
