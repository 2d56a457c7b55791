"""Semantic roles and biomedical entities for spaCy."""

from . import factories as _factories  # noqa: F401  (registers the components)
from .annotations.frames import Argument, Frame, set_predicates

__all__ = ["Argument", "Frame", "set_predicates"]
