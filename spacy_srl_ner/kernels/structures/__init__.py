"""Trees, spans and runs of words as arrays, and the items that models score in them."""
