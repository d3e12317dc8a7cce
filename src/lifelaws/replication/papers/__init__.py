"""One folder for each paper, named as the config names it.

Each has `layout.PAPER`, `conventions.CONVENTIONS`, `tables.tables`, `claims.claims` and `formulas.CHECKS`.
Formulas are model-transcribed from extracted text. Where that text allows two readings, the one more
favourable to the paper is taken, and the note says so.
"""
