"""Semantic roles and biomedical entities for spaCy."""

from typing import TYPE_CHECKING, Any

from . import factories as _factories  # noqa: F401  (registers the components)
from .annotations import entity_records as _entity_records  # noqa: F401  (registers extensions)
from .annotations.frames import Argument, Frame, set_predicates

if TYPE_CHECKING:
    from .display import print_table, render, serve

__all__ = ["Argument", "Frame", "print_table", "render", "serve", "set_predicates"]
_DISPLAYS = ("print_table", "render", "serve")


def __getattr__(name: str) -> Any:
    # Every spaCy pipeline imports this package, so the displays wait until they are asked for.
    if name in _DISPLAYS:
        from . import display

        return getattr(display, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*globals(), *_DISPLAYS]
