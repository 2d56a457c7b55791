"""Readers of articles, corpora and records, and writers of the first two."""
