# Every key of 0.2.0, but for those of `replication`, which default.yaml has.
format: 1
seed: 3
level: 0.9
bootstrap: 19
block_size: 20
figures: {width: 5, font_size: 8, font: sans, dpi: 30}
tables: {digits: 3}
papers: []
laws:
  linear_hazard: {cumhazard: a*x + b*x^2/2, parameters: [a, b], title: Linear hazard, submodels: {exponential: {b: 0}}}
  pareto: {cdf: 1 - (K/x)^c, parameters: {K: positive, c: positive}, support: [K, inf]}
  by_survival: {sf: exp(-a*x), parameters: [a]}
  by_hazard: {hazard: a, parameters: [a]}
  by_density: {pdf: a*exp(-a*x), parameters: [a]}
  cubic: {generator: (1 - w)*G + w*G^3, parameters: {w: unit}}
datasets:
  pumps:
    file: data/mine/pumps.csv
    title: Pumps
    quantity: Time to failure
    unit: hours
    source: Made up
    column: hours
    event_column: state
    event_value: F
    left_value: none
    count_column: none
    entry_column: none
    lower_column: none
    upper_column: none
    suspension_column: none
    separator: semicolon
    decimal: comma
    encoding: utf-8
    layout: table
    skip_rows: 1
  pasted: {values: [0.2, 0.5, 0.9, 1.1, 2.4, 3.8, 7.5, 16, 31], name: pasted}
  workbook: {file: data/mine/unused.xlsx, sheet: 2}
studies:
  - name: first
    title: A study of the second release
    data: pumps
    models: [{model: exponential, label: Exp, symbols: {rate: λ}}, linear_hazard]
    estimators: [mle, mps]
    bootstrap_intervals: 99
    printed: data/mine/printed.csv
    shapes:
      - model: cubic(weibull)
        label: CW
        symbols: {w: ω}
        grid: {shape: [0.5, 2], scale: 1, w: 0.5}
        curves: [{shape: 3, scale: 1, w: 0.1, shape_is: increasing}]
        until: 2
        assumed: true
    properties:
      - model: exponential
        label: Exp
        symbols: {rate: λ}
        grid: {rate: 2}
        measures: [mean, variance, skewness, kurtosis, median, entropy, hazard_shape, sd, mode, bowley, moors,
          mean_deviation, median_deviation, density_shape, moment(2), central_moment(3), mgf(0.5), renyi(2),
          quantile(0.9), "incomplete_moment(1, 2)", "order_moment(1, 3, 1)", gini, mean_residual_life(1),
          mean_inactivity_time(1), lorenz(0.5), bonferroni(0.5), value_at_risk(0.9), tail_value_at_risk(0.9),
          stress_strength(rate=1), "stress_strength(gamma(shape=2, scale=1))"]
    simulations:
      - model: weibull
        label: W
        symbols: {shape: k}
        truth: {shape: 2, scale: 1}
        n: 20
        replicates: 20
        estimators: mle
        censoring:
          - {type: none}
          - {type: type1, time: 1.5}
          - {type: type1, fraction: 0.2}
          - {type: type2, failures: 15}
          - {type: random, rate: 0.2}
          - {type: progressive, removals: [5, 0*8, 5]}
          - {type: progressive, failures: 12, removed: first}
          - {type: inspection, times: [0.5, 1, 2]}
          - {type: inspection, inspections: 5, fraction: 0.1}
        fixed: scale
        start: truth
        at: {reliability: 1, hazard: 1, quantile: 0.5}
        assumed: true
      - model: exponential
        truth: {rate: 2}
        n: 20
        replicates: 20
        estimators: [mle, mps, ls, wls, cvm, ad, rtad, ltad, pce]
        optimisers: [converged, nelder_mead, bfgs]
        customary_replicates: 10
