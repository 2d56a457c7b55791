"""The workflow of the `pubmed` weights."""
