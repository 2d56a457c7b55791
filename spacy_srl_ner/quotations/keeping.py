"""A loop over sentences asks once for each, and a quotation's speaker may be pages away."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from spacy.tokens import Doc

T = TypeVar("T")


def kept_with_its_doc(find: Callable[..., T]) -> Callable[..., T]:
    """The result must not hold the Doc, which could then never be freed. It must not depend on
    any further arguments."""
    known: WeakKeyDictionary[Doc, tuple[tuple[Any, ...], Any]] = WeakKeyDictionary()

    @wraps(find)
    def kept(doc: Doc, *at_hand: Any) -> T:
        state, result = known.get(doc, ((), None))
        if state[:2] != (now := _state_of(doc))[:2] or state[2] is not now[2]:
            result = find(doc, *at_hand)
            known[doc] = _state_of(doc), result
        return result

    return kept


def _state_of(doc: Doc) -> tuple[Any, ...]:
    """Whatever writes frames or trees anew leaves another record at the end of `user_data`."""
    last = next((v for v in reversed(doc.user_data.values()) if type(v) is tuple), None)
    return len(doc), len(doc.user_data), last
