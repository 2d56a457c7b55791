"""Semantic roles and biomedical entities for spaCy."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import factories as _factories  # noqa: F401  (registers the components)
from .annotations import entity_records as _entity_records  # noqa: F401  (registers extensions)
from .annotations.extensions import get_extension, register_extensions
from .annotations.frames import Argument, Frame, set_predicates
from .annotations.referents import Referent
from .quotations import Quotation
from .ready import hooks as _hooks  # noqa: F401  (lets statements parse a Doc that has no tree)
from .statements import Statement

if TYPE_CHECKING:
    from .display import print_table, render, serve
    from .ready.pipelines import load
    from .tables.statements import statement_rows

__all__ = [
    "Argument",
    "Frame",
    "Quotation",
    "Referent",
    "Statement",
    "get_extension",
    "load",
    "print_table",
    "register_extensions",
    "render",
    "serve",
    "set_predicates",
    "statement_rows",
]
_LATE = dict.fromkeys(("print_table", "render", "serve"), ".display") | {"load": ".ready.pipelines"}
_LATE["statement_rows"] = ".tables.statements"


def __getattr__(name: str) -> Any:
    # Every spaCy pipeline imports this package, so these wait until they are asked for.
    if name == "__version__":
        return import_module("importlib.metadata").version("spacy-srl-ner")
    if name in _LATE:
        return getattr(import_module(_LATE[name], __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*globals(), *_LATE]
