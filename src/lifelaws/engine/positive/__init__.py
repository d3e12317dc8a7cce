"""Rewrite a formula, exactly, as products and sums of positive terms, which floating point cannot spoil."""
