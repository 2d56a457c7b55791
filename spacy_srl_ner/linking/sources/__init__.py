"""Readers of vocabularies: a user's tables and ontologies, and the makers' own files."""
