"""Judge what any paper prints against recomputed results. Nothing here knows a paper."""
