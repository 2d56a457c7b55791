"""Training and writing a bundle."""
