"""Sentences, tags, lemmas and dependency trees."""
