"""Private: reading users' files and writing artifacts."""
