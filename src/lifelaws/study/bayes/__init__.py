"""What a study shows of its posteriors. One without priors loads only `layout`."""
