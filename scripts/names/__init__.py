"""The corpora of people, organisations and places, and the weights of general_ner."""
