"""Results for a whole Doc, kept because a loop over its sentences asks for them once for each."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from spacy.tokens import Doc

T = TypeVar("T")


def kept_with_its_doc(find: Callable[..., T]) -> Callable[..., T]:
    """A result is found again once the Doc's tokens or records, or the keyword `state`, differ.

    It must not hold the Doc, which could then never be freed, nor depend on further arguments."""
    known: WeakKeyDictionary[Doc, tuple[Any, Any, Any]] = WeakKeyDictionary()

    @wraps(find)
    def kept(doc: Doc, *at_hand: Any, state: Any = None) -> T:
        sizes, record, result = known.get(doc, (None, None, None))
        if sizes != (len(doc), len(doc.user_data), state) or record is not _last_record(doc):
            result = find(doc, *at_hand)
            known[doc] = (len(doc), len(doc.user_data), state), _last_record(doc), result
        return result

    return kept


def _last_record(doc: Doc) -> Any:
    """Whatever writes frames, trees or referents anew leaves another at the end of `user_data`."""
    for value in reversed(doc.user_data.values()):
        if type(value) is tuple:
            return value
    return None
