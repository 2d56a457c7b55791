"""Typed, directed relations between the concepts of a document."""
