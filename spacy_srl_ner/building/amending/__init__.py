"""Going on from a bundle: `srl-ner train --start-from`."""
