"""The data, training steps and reports of the role models."""
