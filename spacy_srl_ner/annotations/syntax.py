"""The tags, lemmas and tree that `srl` found, and their place in `Doc.user_data`.

Each sentence is a token extension on its first word, with positions in characters from there, so it
survives whatever a frame does. A record of format 1 is

    (1, first token's text, last token's text, edges, heads, labels, lemmas, spellings)

`edges` are the words' starts and then their ends, as little-endian integers of 2 or 4 bytes.
`heads` has a byte for each word, and a root is its own head. `labels` are the tags, then the
universal tags, then the relations: a byte each, which counts in LABELS, or for any other scheme
their names between tabs. `lemmas` are between tabs too. So are `spellings`, each word as the models
read it and with any space after it, but they are "" where the Doc's text says the same.
"""

import sys
from array import array
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from spacy.tokens import Doc

from .storage import extension_keys, record_fields

EXTENSION = "srl_syntax"
FORMAT_VERSION = 1

_PENN_TAGS = """$ '' , -LRB- -RRB- . : ADD AFX CC CD DT EX FW GW HYPH IN JJ JJR JJS LS MD NFP NN NNP
    NNPS NNS PDT POS PRP PRP$ RB RBR RBS RP SYM TO UH VB VBD VBG VBN VBP VBZ WDT WP WP$ WRB XX ``"""
_UNIVERSAL_TAGS = "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ VERB X"
_RELATIONS = """ROOT acl acl:relcl advcl advcl:relcl advmod amod appos aux aux:pass case cc
    cc:preconj ccomp compound compound:prt conj cop csubj csubj:outer csubj:pass dep det det:predet
    discourse dislocated expl fixed flat goeswith iobj list mark nmod nmod:desc nmod:poss
    nmod:unmarked nsubj nsubj:outer nsubj:pass nummod obj obl obl:agent obl:unmarked orphan
    parataxis punct reparandum vocative xcomp"""
# Those of Universal Dependencies for English. Format 1 depends on their order.
LABELS = tuple(map(sys.intern, f"{_PENN_TAGS} {_UNIVERSAL_TAGS} {_RELATIONS}".split()))


class Parse(NamedTuple):
    """A sentence's words. `starts` and `ends` count characters from `origin`."""

    origin: int
    starts: list[int]
    ends: list[int]
    heads: Sequence[int]
    tags: list[str]
    pos: list[str]
    deps: list[str]
    lemmas: list[str]
    spellings: list[str] | None
    is_ud: bool  # whether all its labels are among LABELS


def write_records(docs: Sequence[Doc], records: Iterable[tuple[int, int, tuple[Any, ...]]]) -> None:
    """Replace the syntax of some Docs. Each record follows its Doc's number and its origin."""
    stores = [doc.user_data for doc in docs]
    for doc, store in zip(docs, stores, strict=True):
        for key in extension_keys(doc, EXTENSION) if store else ():
            del store[key]
    for number, origin, record in records:
        stores[number]["._.", EXTENSION, origin, None] = record


def read_packed(
    record: Sequence[Any], origin: int, text: str
) -> tuple[array, bytes, bytes | str] | None:
    """The edges, heads and labels of the record that stands at `origin` of this text, unless it
    strayed in from outside a `Span.as_doc`, or the text has only a part of its sentence."""
    first, last, packed, heads, labels, _, _ = record_fields(
        record, "tags and trees", FORMAT_VERSION
    )
    edges = array("H" if len(packed) == 4 * len(heads) else "I", packed)
    if sys.byteorder == "big":
        edges.byteswap()
    if text.startswith(first, origin) and text.startswith(last, origin + edges[-1] - len(last)):
        return edges, heads, labels
    return None


def read_parse(record: Sequence[Any], origin: int, text: str) -> Parse | None:
    """What `read_packed` finds, with all its labels spelt out."""
    if not (packed := read_packed(record, origin, text)):
        return None
    edges, (*_, heads, labels, lemmas, spellings) = packed[0].tolist(), record
    size, is_ud = len(heads), isinstance(labels, bytes)
    names = [LABELS[code] for code in labels] if is_ud else labels.split("\t")
    fields = (
        origin,
        edges[:size],
        edges[size:],
        heads,
        names[:size],
        names[size : 2 * size],
        names[2 * size :],
        lemmas.split("\t"),
        spellings.split("\t") if spellings else None,
        is_ud,
    )
    return tuple.__new__(Parse, fields)  # its own constructor is slow
