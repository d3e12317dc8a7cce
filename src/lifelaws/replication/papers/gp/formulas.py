"""The extracted text has lost all the formulas of the Gompertz-Poisson paper."""

from lifelaws.audit.formulas.checks import Check

CHECKS: list[Check] = []
