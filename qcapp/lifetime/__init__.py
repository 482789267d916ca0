"""Lifetime distributions: baselines, generators, the catalogue and their properties."""
