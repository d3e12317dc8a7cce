"""Formulas for people to read: a small algebra that keeps what was written, and its LaTeX.

A general computer algebra system reorders and merges a formula as it sees fit, and takes longer to import
than a report takes to write. Nothing here feeds a computed result.
"""
