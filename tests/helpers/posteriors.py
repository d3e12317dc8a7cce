"""Priors, samples and a brute-force posterior, for the tests of Bayes."""

import numpy as np
from scipy import special

import lifelaws


def gamma(shape, rate):
    return f"gamma(shape={shape}, rate={rate})"


VAGUE = gamma(0.001, 0.001)
# Eight breakdown times of an insulating fluid, with 11 units withdrawn on the way.
FLUID = lifelaws.Data.progressive([0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.5, 7.35], [0, 0, 3, 0, 3, 0, 0, 5])
FLUID_PRIORS = {"shape": gamma(2, 2), "scale": gamma(2, 0.2)}


class Grid:
    """The midpoint rule on a log density, which takes the parameters by name. Each range is given by its
    ends and its number of cells, which are equal in the logarithm if the lower end is positive."""

    def __init__(self, log_density, **ranges):
        edges = [
            (np.geomspace if low > 0 else np.linspace)(low, high, 2 * n + 1)
            for low, high, n in ranges.values()
        ]
        self.values = dict(zip(ranges, np.meshgrid(*(e[1::2] for e in edges), indexing="ij"), strict=True))
        widths = [e[1::2] * np.log(e[2] / e[0]) if e[0] > 0 else np.diff(e[::2]) for e in edges]
        with np.errstate(all="ignore"):
            logs = np.nan_to_num(log_density(**self.values), nan=-np.inf)
        logs = logs + np.log(np.meshgrid(*widths, indexing="ij")).sum(axis=0)
        self.log_evidence = special.logsumexp(logs)
        self.weights = np.exp(logs - self.log_evidence)

    def mean(self, values):
        return np.sum(self.weights * values, where=self.weights > 0)

    def check(self, post):
        assert post.status == "converged", post.message
        for name, row in post.summary().iterrows():
            mean = self.mean(self.values[name])
            assert abs(row["mean"] - mean) < 4 * row["mcse"], name
            assert abs(row["sd"] / np.sqrt(self.mean((self.values[name] - mean) ** 2)) - 1) < 0.08, name
        assert abs(post.log_evidence - self.log_evidence) < 0.03
