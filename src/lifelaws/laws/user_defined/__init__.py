"""Laws and generators that users type as formulas."""
