"""Laws from the literature, typed as printed. LIFELAWS_THOROUGH=1 tries them all."""

import pytest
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
