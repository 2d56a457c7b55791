"""From biomedical names to identifiers: vocabularies, their candidates, and a ranker."""
