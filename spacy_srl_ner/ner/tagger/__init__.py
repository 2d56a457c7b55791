"""Names as one chain over words, which can share the role models' encoder."""
