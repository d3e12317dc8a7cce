"""Rewrite a formula, exactly, as products and sums of positive terms, which floating point cannot spoil.

A formula is held as a `Term`: an exact fraction times powers of atoms. An `Atom` is an indivisible
factor, such as a parameter, an exponential or a sum of positive terms. A *share* is an atom between 0 and 1
whose complement is known without a subtraction, as G and S = 1 - G are.
"""
