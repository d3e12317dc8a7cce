"""From the formulas of `effects` and the covariates of a `Data` to design matrices."""
