"""Tests of fit, tests between models, and information criteria."""
