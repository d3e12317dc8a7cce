"""Zalan, Mehdi and Mohsin (2023) on the Gompertz-Lindley distribution, in Arabic."""
