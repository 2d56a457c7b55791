"""The Docs of .spacy files, kept packed until they are needed, so that many fit in memory."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import srsly
from spacy.attrs import ORTH
from spacy.tokens import Doc, DocBin
from spacy.vocab import Vocab

_EMPTY_MAP, _EMPTY_ARRAY, _ARRAY_32 = b"\x80", b"\x90", b"\xdd"  # in msgpack


class PackedDoc(NamedTuple):
    attributes: list[int]
    tokens: np.ndarray  # (tokens, attributes)
    spaces: np.ndarray | None
    cats: dict[str, Any]
    span_groups: bytes
    user_data: bytes | None


def spacy_files(path: Path) -> list[Path]:
    """A file, or all the .spacy files under a folder."""
    return sorted(path.rglob("*.spacy")) if path.is_dir() else [path]


def read_packed(file: Path, vocab: Vocab) -> Iterator[PackedDoc]:
    """A file's Docs. Its strings go into the vocab."""
    docbin = DocBin(store_user_data=True).from_disk(file)
    for string in docbin.strings:
        vocab.strings.add(string)
    for i, tokens in enumerate(docbin.tokens):
        # Copies, or a Doc that waits in a buffer would keep its whole file in memory.
        spaces = None if docbin.flags[i].get("has_unknown_spaces") else docbin.spaces[i].copy()
        user_data = docbin.user_data[i] if i < len(docbin.user_data) else None
        layers = docbin.cats[i], docbin.span_groups[i], user_data
        yield PackedDoc(docbin.attrs, tokens.copy(), spaces, *layers)


def unpack_docs(packed: Sequence[PackedDoc], vocab: Vocab) -> Iterator[Doc]:
    """The Docs that `DocBin.get_docs` would give. The vocab must have their strings."""
    # Each call to srsly's msgpack scans all entry points, so the Docs share one call.
    records = b"".join(one.user_data or _EMPTY_MAP for one in packed)
    as_array = _ARRAY_32 + len(packed).to_bytes(4, "big") + records
    for one, user_data in zip(packed, srsly.msgpack_loads(as_array, use_list=False), strict=True):
        words = one.tokens[:, one.attributes.index(ORTH)].tolist()
        doc = Doc(vocab, words, None if one.spaces is None else one.spaces.ravel().tolist())
        doc.from_array(one.attributes, one.tokens)
        doc.cats = one.cats
        if one.span_groups not in (b"", _EMPTY_ARRAY):
            doc.spans.from_bytes(one.span_groups)
        doc.user_data.update(user_data)
        yield doc
