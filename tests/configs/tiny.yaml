# A whole config with one small study, for the tests that build many times.
seed: 1
bootstrap: 19
block_size: 40
figures: {dpi: 40}
studies:
  - name: tiny
    data: data/raw/yarn.csv
    models: [exponential]
    simulations:
      - model: weibull
        truth: {shape: 2, scale: 1}
        n: [20, 30]
        replicates: 30
