"""Antecedents chosen for mentions, from left to right."""
