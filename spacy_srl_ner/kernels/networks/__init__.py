"""Embeddings, matrix products and the LSTM, in floats and in 8 bits."""
