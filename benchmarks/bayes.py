"""Posteriors against JAGS, their speed in a batch, and their calibration.

python benchmarks/bayes.py [jags] [batch] [calibration]; all of them by default. The first needs R's rjags.
"""

import io
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import lifelaws
from lifelaws.inference.bayes.sampled import posterior_density, sample_each
from lifelaws.inference.models.plain import PlainModel
from lifelaws.inference.samples import Samples
from lifelaws.laws.catalogue import family
from lifelaws.simulation.bayes_procedure import BayesProcedure
from lifelaws.simulation.design import Scenario
from lifelaws.simulation.posteriors import run_posteriors

GAMMA, SEEDS = "gamma(shape=2, rate=1)", 40
# The zeros trick: a Poisson count of 0 with the mean 100 - loglik has the likelihood wanted.
JAGS = """
suppressMessages(library(rjags))
table <- read.csv(file("stdin"))
model <- "model {{ for (i in 1:n) {{ zeros[i] ~ dpois(100 - loglik[i]); {loglik} }} {priors} }}"
inits <- list({inits}, .RNG.name = "base::Mersenne-Twister", .RNG.seed = 1)
given <- c(table, list(n = nrow(table), zeros = numeric(nrow(table))))
seconds <- system.time({{
  chain <- jags.model(textConnection(model), given, inits, quiet = TRUE)
  draws <- coda.samples(chain, c({names}), {iterations}, progress.bar = "none")[[1]][, c({names})]
}})[["user.self"]]
write.csv(data.frame(mean = colMeans(draws), sd = apply(draws, 2, sd), ess = effectiveSize(draws), seconds))
"""


def jags(table: pd.DataFrame, loglik: str, priors: dict[str, str], iterations: int) -> pd.DataFrame:
    script = JAGS.format(
        loglik=loglik,
        priors="; ".join(f"{name} ~ {prior}" for name, prior in priors.items()),
        inits=", ".join(f"{name} = {0 if 'dnorm' in prior else 1}" for name, prior in priors.items()),
        names=", ".join(f'"{name}"' for name in priors),
        iterations=iterations,
    )
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "jags.R")).write_text(script)
        printed = subprocess.check_output(["Rscript", file], input=table.to_csv(index=False), text=True)
    return pd.read_csv(io.StringIO(printed), index_col=0)


def side_by_side(ours: pd.DataFrame, theirs: pd.DataFrame) -> pd.DataFrame:
    theirs = theirs.set_axis(ours.index)
    error = np.hypot(ours["mcse"], theirs["sd"] / np.sqrt(theirs["ess"]))
    columns = {
        "JAGS mean": theirs["mean"],
        "JAGS sd": theirs["sd"],
        "z": (ours["mean"] - theirs["mean"]) / error,
    }
    return ours[["mean", "sd"]].assign(**columns).round(4)


def speed_against_jags() -> None:
    law, times = "exponentiated(weibull)", np.random.default_rng(1).weibull(1.5, 50)
    priors = dict.fromkeys(family(law).parameters, GAMMA)
    loglik = (
        "h[i] <- (t[i]/scale)^shape; loglik[i] <- log(a*shape*h[i]/t[i]) - h[i] + (a - 1)*log(1 - exp(-h[i]))"
    )
    theirs = jags(pd.DataFrame({"t": times}), loglik, dict.fromkeys(priors, "dgamma(2, 1)"), 20_000)
    their_rate = theirs["ess"].min() / theirs["seconds"].iloc[0]
    seconds, posts = [], []
    for seed in range(SEEDS + 1):
        start = time.process_time()
        posts.append(lifelaws.posterior(times, law, priors=priors, seed=seed))
        seconds.append(time.process_time() - start)
    tables = [post.summary() for post in posts]
    print(side_by_side(tables[0], theirs))
    claimed = np.mean([table["ess"] for table in tables], axis=0)
    by_seeds = (tables[0]["sd"] / np.std([table["mean"] for table in tables], axis=0, ddof=1)) ** 2
    each = np.mean(seconds[1:])
    print(f"JAGS: {their_rate:.0f} effective draws a second. Ours: {seconds[0]:.1f} s, then {each:.3f} s")
    for name, sizes in (("claimed", claimed), (f"by the spread of {SEEDS + 1} seeds", by_seeds)):
        rate = sizes.min() / each
        print(
            f"  {name}: {sizes.min():.0f} effective, {rate:.0f} a second, {rate / their_rate:.0f} times JAGS"
        )
    start = time.process_time()
    long = lifelaws.posterior(times, law, priors=priors, draws=100_000)
    rate = 1 / (time.process_time() - start) * long.summary()["ess"].min()
    print(f"  with 100,000 draws: {rate:.0f} a second, {rate / their_rate:.0f} times JAGS")


def regression_against_jags() -> None:
    rng = np.random.default_rng(2)
    x = pd.DataFrame({"age": rng.normal(0, 10, 60), "treated": rng.integers(0, 2, 60)})
    life, end = np.exp(0.6 * x["treated"] - 0.02 * x["age"]) * rng.weibull(1.4, 60), rng.exponential(4, 60)
    table = x.assign(t=np.minimum(life, end), failed=(life < end).astype(int))
    loglik = "h[i] <- (t[i]/scale/exp(b*age[i] + c*treated[i]))^shape; "
    loglik += "loglik[i] <- failed[i]*log(shape*h[i]/t[i]) - h[i]"
    theirs = {"shape": "dgamma(2, 1)", "scale": "dlnorm(0, 1)", "b": "dnorm(0, 100)", "c": "dnorm(0, 4)"}
    ours = {"shape": GAMMA, "scale": "lognormal(mu=0, sigma=1)"}
    ours |= {"age": "normal(mu=0, sigma=0.1)", "treated": "normal(mu=0, sigma=0.5)"}
    data = lifelaws.Data(table["t"], table["failed"], covariates=x)
    post = lifelaws.posterior(data, "weibull", effects="age + treated", priors=ours)
    print(side_by_side(post.summary(), jags(table, loglik, theirs, 20_000)))


def batch() -> None:
    scenario = Scenario("weibull", {"shape": 1.5, "scale": 2.0}, 50)
    priors, losses = dict.fromkeys(["shape", "scale"], GAMMA), ["squared", "linex(1)", "entropy(1)"]
    start = time.process_time()
    found = run_posteriors(scenario, BayesProcedure(priors=priors, losses=losses), 1, range(1000))
    print(
        f"1,000 Weibull posteriors at n = 50: {time.process_time() - start:.1f} s, "
        f"{(found['status'] == 'converged').sum()} converged, least effective size {found['ess'].min():.0f}"
    )


def calibration(law: str, priors: dict, n: int, censored_at: float, replicates: int) -> None:
    """Simulation-based calibration: a truth that is drawn from the prior has a uniform rank among the draws,
    and so has its log-likelihood, which shows errors that no single parameter does."""
    rng = np.random.default_rng(4)
    truths = pd.DataFrame({name: prior.rvs(replicates, random_state=rng) for name, prior in priors.items()})
    lives = np.array([lifelaws.model(law)(**row).rvs(n, random_state=rng) for _, row in truths.iterrows()])
    model, samples = PlainModel(family(law)), Samples.of(np.minimum(lives, censored_at), lives < censored_at)
    posts = sample_each(posterior_density(model, samples, priors), 1000, rng.spawn(replicates))
    ranks = []
    for post, (_, truth) in zip(posts, truths.iterrows(), strict=True):
        if post.status == "converged":
            loglik = model.log_likelihood(dict(truth), post.problem.samples)
            below = [post.draws[name] < truth[name] for name in priors] + [
                post.density.loglik(post.z) < loglik
            ]
            ranks.append(np.mean(below, axis=1))
    print(f"{law}, n = {n}: {len(ranks)} of {replicates} converged")
    for name, rank in zip([*priors, "log-likelihood"], np.transpose(ranks), strict=True):
        covered = (np.abs(rank - 0.5) < 0.475).mean()
        print(
            f"  {name}: uniform with p = {stats.kstest(rank, 'uniform').pvalue:.2f}; 95% cover {covered:.1%}"
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    chosen = sys.argv[1:] or ["jags", "batch", "calibration"]
    if "jags" in chosen:
        speed_against_jags()
        regression_against_jags()
    if "batch" in chosen:
        batch()
    if "calibration" in chosen:
        calibration("weibull", {"shape": stats.gamma(3), "scale": stats.lognorm(1)}, 10, 1.5, 600)
        calibration("gompertz", {"alpha": stats.gamma(2), "beta": stats.gamma(0.1)}, 30, np.inf, 200)
        calibration(
            "exponentiated(weibull)",
            dict.fromkeys(["shape", "scale", "a"], stats.gamma(4, scale=0.5)),
            50,
            np.inf,
            150,
        )
