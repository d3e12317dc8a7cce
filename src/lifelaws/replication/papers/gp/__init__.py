"""Application of the Gompertz-Poisson distribution in lifetime theory, in Persian."""
