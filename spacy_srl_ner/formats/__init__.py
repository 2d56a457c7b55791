"""Corpus readers and writers."""
