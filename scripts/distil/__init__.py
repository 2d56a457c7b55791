"""Train a transformer teacher, let it label text, and train the fast weights on its labels."""
