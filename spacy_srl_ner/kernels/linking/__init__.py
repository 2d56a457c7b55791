"""From a name to the concepts that it may stand for, and their probabilities."""
