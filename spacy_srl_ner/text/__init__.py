"""From a Doc's tokens to the words and sentences that every model reads, and the tokenizer."""
