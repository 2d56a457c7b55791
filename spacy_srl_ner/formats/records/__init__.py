"""Texts to annotate, from plain files, JSON and tables."""
