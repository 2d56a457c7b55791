"""The base of the small records that the rules pass round."""

from msgspec import Struct


class Value(Struct, frozen=True, gc=False):
    """Five times as quick to make as a named tuple. It must never come to hold itself."""
