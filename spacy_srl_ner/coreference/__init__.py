"""Which mentions of a text refer to the same thing."""
