"""Private: tables, figures and documents; no statistics."""
