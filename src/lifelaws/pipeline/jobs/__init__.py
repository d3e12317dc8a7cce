"""The jobs of a build. Each planner lies beside its settings, which alone its jobs import.

A path among the settings that another job writes becomes an input.
"""
