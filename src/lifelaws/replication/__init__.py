"""Private: what is peculiar to the four papers."""
