"""What the data say without a law."""
