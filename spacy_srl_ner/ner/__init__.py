"""Entity recognition."""
