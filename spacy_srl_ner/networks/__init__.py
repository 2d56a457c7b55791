"""The neural parts: one BiLSTM, dense heads over any encoder's vectors, and their losses."""
