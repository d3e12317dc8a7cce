"""The models that can be fitted. Only this package and `objectives` know how a law is built."""
