"""One benchmark of `srl` and `bio_ner` beside their peers. docs/results.md gives the method."""
