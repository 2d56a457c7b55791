"""One benchmark of `srl` and `bio_ner` beside their peers. docs/speed.md gives the method."""
