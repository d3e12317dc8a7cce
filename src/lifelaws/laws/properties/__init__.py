"""Moments, shapes and other properties of a law at given values."""
