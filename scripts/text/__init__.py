"""Training the sentence splitter, and measuring how well real text is read."""
