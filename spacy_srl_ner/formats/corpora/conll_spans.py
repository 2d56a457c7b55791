"""CoNLL-2004 and 2005: roles as bracketed spans, beside chunks, clauses or phrase trees.

These corpora come as one file a layer, which users paste side by side in any order. So the word
is first, the target verb and its arguments are last, and the columns between are told apart by
what they hold.
"""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from ...annotations.storage import FrameData
from ..text import OnError, stop
from .brackets import (
    LabelledSpan,
    build_tree,
    read_nested,
    read_spans,
    tree_phrases,
    write_nested,
    write_spans,
)
from .columns import Table, format_table, read_sentences
from .roles import UNKNOWN_SENSE, at_predicates, read_span_roles, sense_parts, write_span_roles
from .sentence import Sentence

_IOB = re.compile(r"O|[BI]-.+")
_PHRASES = re.compile(
    r"(TOP|ROOT|S1?|SBARQ?|SINV|SQ|(WH)?(NP|PP|ADJP|ADVP)|VP|PRT|CONJP|INTJ|LST|UCP|FRAG|X)\b"
)


def read_conll2005(
    path: str | Path, encoding: str | None = None, on_error: OnError = stop
) -> Iterator[Sentence]:
    """Also reads CoNLL-2004. A target without a sense number gets the sense LEMMA.XX."""
    return read_sentences(path, _parse, encoding, on_error)


def write_conll2004(sentence: Sentence) -> str:
    """Word, tag, chunks, clauses, entities, target and arguments."""
    length = len(sentence.words)
    lemmas = [sense_parts(sentence, frame)[0] for frame in sentence.frames]
    return format_table(
        [
            sentence.words,
            _tags(sentence),
            _write_iob(sentence.chunks or (), length),
            write_nested(sentence.clauses or (), length, named_ends=True),
            _write_iob(sentence.entities or (), length),
            at_predicates(sentence, lemmas, "-"),
            *(write_span_roles(f, length, short=True, named_ends=True) for f in sentence.frames),
        ]
    )


def write_conll2005(sentence: Sentence) -> str:
    """Word, tag, the chunks, clauses and tree if there are any, entities, sense, target and
    arguments."""
    length = len(sentence.words)
    columns = [sentence.words, _tags(sentence)]
    if sentence.chunks is not None or sentence.clauses is not None:
        columns.append(write_spans(sentence.chunks or (), length))
        columns.append(write_nested(sentence.clauses or (), length))
    if sentence.tree:
        columns.append(write_nested(tree_phrases(sentence.tree), length))
    senses = [sense_parts(sentence, frame) for frame in sentence.frames]
    return format_table(
        [
            *columns,
            write_spans(sentence.entities or (), length),
            at_predicates(sentence, [number for _, number in senses], "-"),
            at_predicates(sentence, [lemma for lemma, _ in senses], "-"),
            *(write_span_roles(frame, length, short=True) for frame in sentence.frames),
        ]
    )


def write_props(sentence: Sentence) -> str:
    """The target and its arguments alone, as srl-eval.pl takes them."""
    lemmas = [sense_parts(sentence, frame)[0] for frame in sentence.frames]
    roles = (write_span_roles(frame, len(sentence.words), short=True) for frame in sentence.frames)
    return format_table([at_predicates(sentence, lemmas, "-"), *roles])


def _parse(table: Table) -> Sentence:
    width = table.width(at_least=2)
    target = next((i for i in range(width - 1, 0, -1) if not _is_bracketed(table.column(i))), None)
    if target is None:
        raise table.error(0, "expected the words and then the targets: paste the words in front")
    lemmas = table.column(target)
    predicates = [i for i, lemma in enumerate(lemmas) if lemma != "-"]
    columns = table.role_columns(target + 1, width, predicates)
    sentence = Sentence(table.column(0))
    numbers = ["-"] * len(lemmas)
    spanned = []
    for index in range(1, target):
        cells = table.column(index)
        if _is_bracketed(cells) or all(map(_IOB.fullmatch, cells)):
            spanned.append(index)
        elif _holds_senses(cells, predicates) or (sentence.tags and len(cells) == len(predicates)):
            numbers = cells
        elif sentence.tags is None:
            sentence.tags = table.layer(index, "-")
    _read_syntax(table, spanned, sentence)
    for i, cells in zip(predicates, columns, strict=True):
        sense = f"{lemmas[i]}.{UNKNOWN_SENSE if numbers[i] == '-' else numbers[i]}"
        sentence.frames.append(FrameData(i, sense, read_span_roles(table, cells, i)))
    return sentence


def _is_bracketed(cells: Sequence[str]) -> bool:
    return sum("*" in cell for cell in cells) * 2 >= len(cells)


def _holds_senses(cells: Sequence[str], predicates: Sequence[int]) -> bool:
    """Only the targets have values, and those are numbers where tags would fit as well."""
    filled = {i: cell for i, cell in enumerate(cells) if cell != "-"}
    is_numbered = all(cell.isdecimal() or cell == UNKNOWN_SENSE for cell in filled.values())
    return filled.keys() <= set(predicates) and (is_numbered or len(filled) < len(cells))


def _read_syntax(table: Table, indices: Sequence[int], sentence: Sentence) -> None:
    """Entities may be anywhere. Chunks, clauses and the tree keep that order."""
    found = {index: _read_column(table, index) for index in indices}
    named = [i for i in indices if found[i] and not any(_PHRASES.match(s[0]) for s in found[i])]
    # An empty column holds entities if it stands where they usually do: before the tags, or last.
    usual = [i for i in indices if (i == 1 and 2 not in found) or i == indices[-1]]
    entities = next(iter(named + [i for i in usual if not found[i]]), None)
    if entities is not None:
        sentence.entities = found.pop(entities)
        if _is_bracketed(table.column(entities)):
            read_spans(table.path, table.lines, table.column(entities))
    layers = list(found.values())
    last = layers[-1] if layers else []
    is_clauses = len(layers) == 2 and all(label == "S" for label, _, _ in last)
    if last and not is_clauses and last[0][1:] == (0, len(sentence.words)):
        sentence.tree = build_tree(layers.pop(), sentence.words, sentence.tags)
    if layers:
        sentence.chunks = layers[0]
        sentence.clauses = layers[1] if len(layers) > 1 else None


def _read_column(table: Table, index: int) -> list[LabelledSpan]:
    cells = table.column(index)
    if _is_bracketed(cells):
        return read_nested(table.path, table.lines, cells)
    spans: list[LabelledSpan] = []
    for i, cell in enumerate(cells):
        label = cell[2:]
        if cell[0] == "I" and spans and spans[-1][::2] == (label, i):
            spans[-1] = (label, spans[-1][1], i + 1)
        elif label:
            spans.append((label, i, i + 1))
    return spans


def _write_iob(spans: Sequence[LabelledSpan], length: int) -> list[str]:
    cells = ["O"] * length
    for label, start, end in spans:
        cells[start:end] = [f"B-{label}"] + [f"I-{label}"] * (end - start - 1)
    return cells


def _tags(sentence: Sentence) -> list[str]:
    return [tag or "-" for tag in sentence.tags or sentence.pos or [""] * len(sentence.words)]
