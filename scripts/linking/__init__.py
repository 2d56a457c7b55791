"""Building, training and scoring `bio_linker`."""
