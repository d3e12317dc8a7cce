"""Posteriors: from priors and a problem to draws, a status and estimates."""
