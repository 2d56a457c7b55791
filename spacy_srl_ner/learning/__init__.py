"""The engine that every trainable component shares."""
