"""Every key of config.yaml, with its type, default and limits."""
