"""The extracted text has lost all the formulas of the Gompertz-Poisson paper."""

from lifelaws.audit.formulas.verdicts import Check

CHECKS: list[Check] = []
