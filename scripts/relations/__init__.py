"""Training and scoring the weights of `bio_relations`."""
