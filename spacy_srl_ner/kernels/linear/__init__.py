"""Hashed features, their scores, and the trainers of linear models."""
