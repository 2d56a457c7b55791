"""CoNLL-2012 (OntoNotes), and the shorter layout of the PropBank release's .gold_conll files.

Both begin with document, part, word number, word, tag, tree, lemma and sense. CoNLL-2012 has word
sense, speaker and entities before the arguments, and coreference after them.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path

from ...annotations.storage import FrameData
from ..text import OnError, stop
from .brackets import build_tree, read_nested, read_spans, tree_phrases, write_nested, write_spans
from .columns import Table, format_table, read_sentences
from .mentions import readable_mentions, write_mentions
from .roles import UNKNOWN_SENSE, at_predicates, read_span_roles, sense_parts, write_span_roles
from .sentence import Sentence

_NUMBER, _WORD, _TAG, _TREE, _LEMMA, _SENSE, _WORD_SENSE, _SPEAKER, _ENTITY = range(2, 11)


def read_conll2012(
    path: str | Path, encoding: str | None = None, on_error: OnError = stop
) -> Iterator[Sentence]:
    return read_sentences(path, _parse, encoding, on_error)


def write_conll2012(sentences: Sequence[Sentence]) -> str:
    """One document."""
    name = "_".join((sentences[0].opens_document or "").split()).lstrip("#") or "document"
    tables = "".join(format_table(_columns(name, sentence)) for sentence in sentences)
    return f"#begin document ({name}); part 000\n{tables}#end document\n"


def _parse(table: Table) -> Sentence:
    width = table.width(at_least=_SENSE + 1)
    table.check_numbering(_NUMBER, 0)
    words, tags = table.column(_WORD), table.layer(_TAG, "-")
    if set(words) == {"[WORD]"}:
        raise table.error(0, "this is a skeleton: fill in its words from the treebank first")
    sentence = Sentence(words, tags=tags)
    if table.layer(_TREE, "-") and (
        phrases := read_nested(table.path, table.lines, table.column(_TREE))
    ):
        sentence.tree = build_tree(phrases, words, tags)
    start, end = _SENSE + 1, width
    if width > _WORD_SENSE and not any("*" in cell for cell in table.column(_WORD_SENSE)):
        table.width(at_least=_ENTITY + 2)
        if table.layer(_ENTITY, "-"):
            sentence.entities = read_spans(table.path, table.lines, table.column(_ENTITY))
        start, end = _ENTITY + 1, width - 1
        sentence.mentions = readable_mentions(table.path, table.lines, table.column(end))
    predicates = _predicates(table, start, end)
    for i, cells in zip(predicates, table.role_columns(start, end, predicates), strict=True):
        sentence.frames.append(
            FrameData(i, _sense(table.rows[i]), read_span_roles(table, cells, i))
        )
    sentence.frames.sort(key=lambda frame: frame.predicate)
    return sentence


def _predicates(table: Table, start: int, end: int) -> list[int]:
    with_sense = [i for i, sense in enumerate(table.column(_SENSE)) if sense != "-"]
    if len(with_sense) >= end - start:
        return with_sense
    # A predicate may lack its sense, and then only its V shows where it is.
    verbs = [
        next((i for i, cell in enumerate(table.column(index)) if cell.startswith("(V*")), None)
        for index in range(start, end)
    ]
    found = [i for i in verbs if i is not None]
    return found if len(set(found)) == end - start else with_sense


def _sense(row: Sequence[str]) -> str:
    lemma = row[_WORD].lower() if row[_LEMMA] == "-" else row[_LEMMA]
    number = UNKNOWN_SENSE if row[_SENSE] == "-" else row[_SENSE]
    return number if "." in number else f"{lemma}.{number}"


def _columns(name: str, sentence: Sentence) -> list[list[str]]:
    length = len(sentence.words)
    blank = ["-"] * length
    senses = [sense_parts(sentence, frame) for frame in sentence.frames]
    return [
        [name] * length,
        ["0"] * length,
        [str(i) for i in range(length)],
        sentence.words,
        [tag or "-" for tag in sentence.tags or sentence.pos or blank],
        write_nested(tree_phrases(sentence.tree), length),
        at_predicates(sentence, [lemma for lemma, _ in senses], "-"),
        at_predicates(sentence, [number for _, number in senses], "-"),
        blank,
        blank,
        write_spans(sentence.entities or (), length),
        *(write_span_roles(frame, length, short=False) for frame in sentence.frames),
        write_mentions(sentence.mentions or (), length),
    ]
