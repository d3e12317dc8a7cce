"""Printed formulas and mathematical claims, each compared with an independent value."""
