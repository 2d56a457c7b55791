"""Predicates, senses and roles."""
