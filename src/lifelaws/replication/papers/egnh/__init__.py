"""Ghorbannejad Mahalli and Asgharzadeh on the exponentiated generalized NH distribution, in Persian."""
