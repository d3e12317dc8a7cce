"""The files of a user's project, and their upgrade."""
