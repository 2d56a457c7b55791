"""Our extensions of Doc, Span and Token, which never replace another program's.

spaCy imports this package whenever any pipeline is built. The names of the first releases are
registered then, where they are free. Later ones wait for their component, or for one call.
"""

import warnings
from typing import Any, NamedTuple

from spacy.tokens import Doc, Span, Token


class _Extension(NamedTuple):
    layer: str  # the kind of annotation that it reads
    getter: Any
    setter: Any


_ours: dict[tuple[Any, str], _Extension] = {}


def offer(
    layer: str, owner: Any, name: str, getter: Any, setter: Any = None, *, at_import: bool = False
) -> None:
    _ours[owner, name] = _Extension(layer, getter, setter)
    if at_import and not owner.has_extension(name):
        owner.set_extension(name, getter=getter, setter=setter)


def offer_record(name: str) -> None:
    """A token extension that only names our data in `Doc.user_data`, which we read directly."""
    if not Token.has_extension(name):
        Token.set_extension(name, default=None)


def claim(*layers: str, force: bool = False) -> None:
    """Register the names of these layers, as a component that writes them is made."""
    for (owner, name), (layer, getter, setter) in _ours.items():
        if layer not in layers:
            continue
        if force or not owner.has_extension(name):
            owner.set_extension(name, getter=getter, setter=setter, force=True)
        elif owner.get_extension(name)[2] is not getter:
            kind = owner.__name__
            warnings.warn(
                f"{kind}._.{name} belongs to another program, and stays so. Read spacy-srl-ner's "
                f"with spacy_srl_ner.get_extension({kind.lower()}, {name!r}), or take the name "
                "with spacy_srl_ner.register_extensions(force=True).",
                stacklevel=1,
            )


def register_extensions(*, force: bool = False) -> None:
    """Register all our extensions, as a program that only reads saved Docs needs to.

    force: Replace another program's extensions of the same names. Otherwise each gets a warning.
    """
    claim(*(extension.layer for extension in _ours.values()), force=force)


def get_extension(owner: Doc | Span | Token, name: str) -> Any:
    """What `owner._.NAME` would give if the name were ours, whoever has it.

    owner: A Doc, a Span or a Token.
    name: One of our extensions of that type, such as "entities".
    """
    known = {own: found for (kind, own), found in _ours.items() if isinstance(owner, kind)}
    if name not in known:
        raise ValueError(
            f"spacy-srl-ner has no extension {name!r} for a {type(owner).__name__}. "
            f"It has: {', '.join(sorted(known)) or 'none'}."
        )
    return known[name].getter(owner)
