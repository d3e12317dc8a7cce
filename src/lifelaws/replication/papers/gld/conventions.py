from scipy.special import chdtrc

from lifelaws.audit.conventions import Conventions, Values
from lifelaws.engine.arrays import Array

GOMPERTZ_NOTE = r"As in the paper, Gompertz has $\mu = \beta$ and $\lambda = \alpha/\beta$."
TEST_NOTES = (
    "As in the paper, the p-values take the parameters as known, which makes them too large; the KS p-value "
    "is exact.",
    "As in the paper, Pearson's test uses equiprobable bins and loses no degrees of freedom to the "
    "estimates.",
)


class _Conventions(Conventions):
    def printed_parameters(self, model: str, params: Values) -> Values:
        if model == "gompertz":
            return {"mu": params["beta"], "lam": params["alpha"] / params["beta"]}
        return params

    def law_parameters(self, model: str, printed: Values) -> Values:
        if model == "gompertz":
            return {"alpha": printed["lam"] * printed["mu"], "beta": printed["mu"]}
        return printed

    def redefined(self, standard: Values, k: int, n: int, cdf: Array | None) -> Values:
        if cdf is None:
            return {}
        freedom = standard["pearson_bins"] - 1
        return {"pearson_df": freedom, "pearson_p": float(chdtrc(freedom, standard["pearson"]))}


CONVENTIONS = _Conventions()
