"""What a law is: a chain of steps, with its parameters and support."""
