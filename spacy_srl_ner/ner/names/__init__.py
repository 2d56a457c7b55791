"""Names that are known beforehand: from lists, from training, and from a text's own definitions."""
