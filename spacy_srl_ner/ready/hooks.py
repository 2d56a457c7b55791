"""What lower layers ask of the ready weights. Importing this loads none, nor numba."""

from collections.abc import Sequence

from spacy.tokens import Doc

from ..statements import reading


def _store_trees(doc: Doc, sentence_starts: Sequence[int]) -> None:
    from .syntax import store_trees

    store_trees(doc, sentence_starts)


reading.store_trees = _store_trees
