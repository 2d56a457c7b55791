"""Scores of quotations and their speakers."""
