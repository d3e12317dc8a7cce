"""Laws from the literature, typed as printed. LIFELAWS_THOROUGH=1 tries them all."""

import pytest
from more_published_laws import THIRD
from mpmath import mp
from published_laws import PUBLISHED, SECOND, definition, exact
from support import THOROUGH

import lifelaws

MISPRINTED = "unit_logistic"


@pytest.mark.parametrize(
    "name", sorted(PUBLISHED.keys() - {MISPRINTED}) if THOROUGH else ["unit_gumbel", "ishita"]
)
def test_a_published_law_agrees_with_mpmath(name):
    law, values, shares = lifelaws.define(name, **definition(name)), PUBLISHED[name][2], [1e-3, 0.3, 0.9999]
    dist = law(**values)
    times, sample = dist.ppf(shares), dist.rvs(40, random_state=1)
    fit = lifelaws.fit(sample, law)
    with mp.workdps(30):
        cdf, pdf, mean = exact(name, values.values())
        expected = [*map(cdf, times), *map(cdf, times), *map(pdf, times), mean()]
    with mp.workdps(60):
        expected.append(sum(map(mp.log, map(exact(name, fit.params.values())[1], sample))))
    found = [*shares, *dist.cdf(times), *dist.pdf(times), dist.mean(), fit.loglik]
    assert found == pytest.approx([float(value) for value in expected], rel=1e-8)


@pytest.mark.parametrize("name", SECOND if THOROUGH else ["unit_burr_iii", "omega"])
def test_a_law_of_the_second_trial_agrees_with_mpmath(name):
    _, _, values, _, _, function = SECOND[name]
    law, shares = lifelaws.define(name, **definition(name)), [1e-3, 0.3, 0.999]
    dist = law(**dict(zip(law.parameters, values.values(), strict=True)))
    times = dist.ppf(shares)

    def cdf(x):
        return 1 - function(mp.mpf(x), *map(mp.mpf, values.values()))

    with mp.workdps(60):
        expected = [*map(cdf, times), *map(cdf, times), *(mp.diff(cdf, x, h=x * 1e-15) for x in times)]
    found = [*shares, *dist.cdf(times), *dist.pdf(times)]
    assert found == pytest.approx([float(value) for value in expected], rel=1e-10)


@pytest.mark.thorough
@pytest.mark.parametrize("name", THIRD)
def test_a_law_of_the_third_trial_agrees_with_mpmath(name):
    kind, text, values, options, function = THIRD[name]
    domains, support = {key: options.get(key, "positive") for key in values}, options.get("support")
    dist = lifelaws.define(name, **{kind: text}, parameters=domains, support=support)(**values)
    start, shares = values.get(support[0], 0) if support else 0, [1e-3, 0.3, 0.999]

    def own(x):
        return function(mp.mpf(x), *map(mp.mpf, values.values()))

    def cdf(x):
        value = mp.quad(own, mp.linspace(start, x, 9)) if kind in ("pdf", "hazard") else own(x)
        return {"sf": 1 - value, "hazard": -mp.expm1(-value)}.get(kind, value)

    times = dist.ppf(shares)
    with mp.workdps(25):
        expected = [float(cdf(x)) for x in times]
    assert [*shares, *dist.cdf(times)] == pytest.approx(2 * expected, rel=1e-9)


def test_a_misprinted_density_is_refused():
    with pytest.raises(lifelaws.InputError, match="integrates to"):
        lifelaws.define(MISPRINTED, **definition(MISPRINTED))


def test_only_a_baseline_may_have_parameters_called_g_and_s():
    law = lifelaws.define("senescent", hazard=r"\mu(x) = S + GH^x", parameters=["S", "G", "H"])
    dist = lifelaws.model("exponentiated(senescent)")(S=0.1, G=0.2, H=3, a=2)
    assert law.formula.endswith("S + G*H^x")
    assert dist.cdf(2) == pytest.approx(float((1 - mp.exp(-0.2 - 1.6 / mp.log(3))) ** 2), rel=1e-12)
    with pytest.raises(lifelaws.InputError, match="'S' is reserved"):
        lifelaws.define("powered", generator="G^S", parameters=["S"])
