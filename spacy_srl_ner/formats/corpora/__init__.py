"""Annotated corpora: their formats, and the readers that training streams from."""
