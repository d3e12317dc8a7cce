"""The jobs of a build: a planner for each kind, and beside it the settings, which are all that a job
imports.

A path among the settings that another job writes becomes an input.
"""
