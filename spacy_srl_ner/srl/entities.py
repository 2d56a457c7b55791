"""Entity labels as a token column, for the joint model's entity features."""

from collections.abc import Collection, Iterable

import numpy as np
from spacy.attrs import ENT_TYPE
from spacy.tokens import Doc, Span

from ..kernels.linear.hashing import ABSENT
from ..learning.tokens import DocTokens, hash_text

DOC_ENTS = "ents"


def entity_spans(doc: Doc, source: str) -> Iterable[Span]:
    """`source` is "ents" or the key of a span group, which a Doc may lack."""
    return doc.ents if source == DOC_ENTS else doc.spans.get(source, ())


def entity_column(tokens: DocTokens, source: str | None, known: Collection[str]) -> np.ndarray:
    """Each token's entity label, the longest entity's where they nest. It is ABSENT outside
    entities and for labels that training never saw, so that no feature fires there."""
    column = np.full(len(tokens), ABSENT, dtype=np.uint32)
    if source is None or not known:
        return column
    if source == DOC_ENTS:
        keys = tokens.read([ENT_TYPE])[0]
    else:
        keys = np.zeros(len(tokens.all_orth), dtype=np.uint64)
        for offset, doc in zip(tokens.doc_offsets.tolist(), tokens.docs, strict=False):
            for span in sorted(entity_spans(doc, source), key=len):
                keys[offset + span.start : offset + span.end] = span.label
        keys = keys[tokens.source]
    for key in set(keys[keys != 0].tolist()):
        if tokens.strings[key] in known:
            column[keys == key] = hash_text(tokens.strings[key])
    return column
