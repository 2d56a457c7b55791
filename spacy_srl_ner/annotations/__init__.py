"""Frames on a Doc, and how they are stored."""
