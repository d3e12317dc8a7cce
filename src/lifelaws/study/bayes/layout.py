"""The names of a study's Bayesian tables and figures."""

from lifelaws.study.layout import slug

POSTERIOR_TABLES = ("posteriors", "bayes", "bayes_reliability", "evidence", "sensitivity")
SIMULATION_TABLES = ("bayes", "credible", "posteriors")


def posterior_figure(name: str, key: str) -> str:
    return f"diagnostics/{name}_{slug(key)}_posterior"
