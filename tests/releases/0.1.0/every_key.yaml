# Every key of the first release, but for those of `replication`, which default.yaml has.
format: 1
seed: 3
level: 0.9
bootstrap: 19
block_size: 20
figures: {width: 5, font_size: 8, font: sans, dpi: 30}
papers: []
laws:
  linear_hazard: {cumhazard: a*x + b*x^2/2, parameters: [a, b], title: Linear hazard}
  inverse_lomax: {cdf: (1 + scale/x)^(-shape), parameters: {shape: positive, scale: positive}}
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
    separator: semicolon
    decimal: comma
    encoding: utf-8
    layout: table
    skip_rows: 1
  pasted: {values: [0.2, 0.5, 0.9, 1.1, 2.4, 3.8, 7.5, 16, 31], name: pasted}
  workbook: {file: data/mine/unused.xlsx, sheet: 2}
studies:
  - name: first
    title: A study of the first release
    data: pumps
    models: [exponential, linear_hazard]
    shapes:
      - model: cubic(weibull)
        grid: {shape: [0.5, 2], scale: 1, w: 0.5}
        curves: [{shape: 3, scale: 1, w: 0.1, shape_is: increasing}]
        until: 2
        assumed: true
    properties:
      - model: exponential
        grid: {rate: 2}
        measures: [mean, variance, skewness, kurtosis, median, entropy, hazard_shape, sd, mode, bowley, moors,
          mean_deviation, median_deviation, density_shape, moment(2), central_moment(3), mgf(0.5), renyi(2),
          quantile(0.9), "incomplete_moment(1, 2)", "order_moment(1, 3, 1)"]
    simulations:
      - model: weibull
        truth: {shape: 2, scale: 1}
        n: 20
        replicates: 20
        estimators: mle
        censoring: [{type: none}, {type: type1, time: 1.5}, {type: type2, failures: 15}, {type: random, rate: 0.2},
          {type: type1, fraction: 0.2}]
        fixed: scale
        start: truth
        at: {reliability: 1, hazard: 1, quantile: 0.5}
        assumed: true
