"""The data and reports of the entity models."""
