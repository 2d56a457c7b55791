"""Numba kernels over plain arrays. Nothing here knows spaCy."""
