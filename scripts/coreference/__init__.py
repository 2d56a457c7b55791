"""The corpora, the training and the scores of `coreference`."""
