# Every key that 0.3.0 added to those of 0.2.0.
title: Pumps and a trial
authors: [{organisation: A test bench}, {name: "Family, Given", affiliation: Their university}]
licence: CC0-1.0
abstract: Made-up data.
attachments: [data/mine/printed.csv]
papers: []
datasets:
  trial: {file: data/mine/trial.csv, covariates: [age, arm], missing: skip, right_truncation_column: none}
  test: {file: data/mine/unused.csv, removals_column: removed, group_size: 2, covariates: all}
  once: {file: data/mine/unused.csv, layout: inspected, count_column: units, failed_column: found}
studies:
  - name: first
    authors: {organisation: A test bench}
    licence: CC0-1.0
    abstract: Made-up data.
    data: trial
    effects: age + arm
    given: [{age: 50, arm: A}]
    models:
      - {model: weibull, fixed: {shape: 2, "time:age": 0}}
      - {model: weibull, effects: {hazard: age, shape: arm}}
      - {model: cure(weibull), effects: {cured: arm}}
      - {model: promotion_cure(weibull), effects: {odds: arm - 1}}
      - {model: exponential, effects: none, priors: {rate: "gamma(shape=1, rate=10)"}}
    losses: [squared, absolute, linex(1), entropy(1)]
    properties: {model: exponential, grid: {rate: 2}}
    simulations:
      - model: weibull
        effects: arm + age
        design: {arm: [A, B], age: "normal(mu=50, sigma=10)"}
        truth: {shape: 1.5, scale: 10, "time:arm[T.B]": [0, 0.5], "time:age": -0.02}
        n: 20
      - model: weibull
        truth: {shape: 2, scale: 1}
        n: 20
        estimators: [mle, bayes]
        priors: {shape: "lognormal(mu=0, sigma=1)", scale: "uniform(lower=0, upper=9)"}
        losses: [squared, linex(1)]
        censoring:
          - {type: progressive, failures: 12, group_size: 3, end_time: 1.5}
          - {type: progressive, failures: 12, min_time: 1.5}
          - {type: progressive, failures: 12, adapt_time: 0.5}
