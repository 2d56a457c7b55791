"""CoNLL-U dependency trees, and the two layouts in which Universal Propositions 1.0 adds roles.

The English layout has CoNLL-U's ten columns, the sense, then the arguments. That of the other
languages has the first eight, Y for a predicate, the sense, then the arguments. A file that names
its columns, as those of Universal Propositions 2.0 do, is read by those names.
"""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from spacy.parts_of_speech import IDS as UNIVERSAL_TAGS

from ...annotations.storage import FrameData
from ..text import OnError, stop
from . import up2
from .brackets import LabelledSpan
from .columns import Table, format_table, read_sentences
from .conll_heads import dependency_columns, flagged_predicates, read_head_frames, read_lemmas
from .mentions import readable_mentions
from .roles import at_predicates, sense_parts, write_head_roles
from .sentence import Sentence

_ID, _FORM, _LEMMA, _UPOS, _XPOS, _FEATS, _HEAD, _DEPREL, _DEPS, _MISC = range(10)
_FLAG, _SENSE, _ENGLISH_SENSE = 8, 9, 10
_EMPTY_NODE = re.compile(r"\d+\.\d+")
_MULTIWORD = re.compile(r"(\d{1,9})-(\d{1,9})")
_ENTITY = re.compile(r"(?:^|\|)Entity=([^|]*[()][^|]*)")
_NOT_ANNOTATED = "# propbank = no-up"


def read_conllu(
    path: str | Path, encoding: str | None = None, on_error: OnError = stop
) -> Iterator[Sentence]:
    """The sentences, by syntactic word: empty nodes are skipped, and multiword tokens split."""
    return _read(path, lambda table: _parse(table)[0], encoding, on_error)


def read_up_english(
    path: str | Path, encoding: str | None = None, on_error: OnError = stop
) -> Iterator[Sentence]:
    return _read(path, _parse_up_english, encoding, on_error)


def read_up(
    path: str | Path, encoding: str | None = None, on_error: OnError = stop
) -> Iterator[Sentence]:
    return _read(path, _parse_up, encoding, on_error)


def read_up2(
    path: str | Path, encoding: str | None = None, on_error: OnError = stop
) -> Iterator[Sentence]:
    return read_sentences(path, _parse_named, encoding, on_error)


def write_up2(sentence: Sentence) -> str:
    """A file of these opens with `up2.HEADER`."""
    return _write(sentence, [*_plain_columns(sentence), *up2.role_columns(sentence)])


def write_conllu(sentence: Sentence) -> str:
    return _write(sentence, _plain_columns(sentence))


def write_up_english(sentence: Sentence) -> str:
    senses = [".".join(sense_parts(sentence, frame)) for frame in sentence.frames]
    length = len(sentence.words)
    roles = [write_head_roles(f, length, short=False, verbs=True) for f in sentence.frames]
    columns = [*_plain_columns(sentence), at_predicates(sentence, senses, "_"), *roles]
    return _write(sentence, columns)


def write_up(sentence: Sentence) -> str:
    flags = at_predicates(sentence, ["Y"] * len(sentence.frames), "_")
    senses = at_predicates(sentence, [frame.sense or "_" for frame in sentence.frames], "_")
    length = len(sentence.words)
    roles = [write_head_roles(f, length, short=True, verbs=False) for f in sentence.frames]
    return _write(sentence, [*_plain_columns(sentence)[:_FLAG], flags, senses, *roles])


def _read(
    path: str | Path, parse: Callable[[Table], Sentence], encoding: str | None, on_error: OnError
) -> Iterator[Sentence]:
    return read_sentences(
        path, lambda t: _parse_named(t) if up2.is_rearranged(t) else parse(t), encoding, on_error
    )


def _parse_named(table: Table) -> Sentence:
    sentence, words = _parse(up2.in_usual_order(table))
    sentence.frames = up2.read_frames(words)
    return sentence


def _parse(table: Table) -> tuple[Sentence, Table]:
    """The sentence without frames, and the table of its syntactic words."""
    kept = [
        i
        for i, row in enumerate(table.rows)
        if not (_EMPTY_NODE.fullmatch(row[_ID]) or _MULTIWORD.fullmatch(row[_ID]))
    ]
    if not kept:
        raise table.error(0, "this sentence has no words")
    words = replace(table, lines=[table.lines[i] for i in kept], rows=[table.rows[i] for i in kept])
    words.width(at_least=10)
    words.check_numbering(_ID, 1)
    pos, tags = words.layer(_UPOS), words.layer(_XPOS)
    # CoNLL-X, and treebanks converted from it, have their own tags in both columns.
    if pos and not all(tag in UNIVERSAL_TAGS for tag in pos):
        pos, tags = None, tags or pos
    heads, deps = words.dependencies(_HEAD, _DEPREL)
    sentence = Sentence(
        words=words.column(_FORM),
        spaces=_spaces(table, words),
        lemmas=read_lemmas(words, _FORM, _LEMMA),
        pos=pos,
        tags=tags,
        morphs=words.layer(_FEATS),
        heads=heads,
        deps=deps,
        is_partial=_NOT_ANNOTATED in table.comments,
        mentions=_mentions(table, kept),
    )
    return sentence, words


def _mentions(table: Table, words: Sequence[int]) -> list[LabelledSpan] | None:
    """CorefUD's, which may open or close on an empty node. `words` are the other rows."""
    found = [_ENTITY.search("".join(row[_MISC : _MISC + 1])) for row in table.rows]
    if not any(found):
        return None
    mentions = readable_mentions(table.path, table.lines, [own[1] if own else "" for own in found])
    placed = ((e, bisect_left(words, start), bisect_left(words, end)) for e, start, end in mentions)
    return [mention for mention in placed if mention[1] < mention[2]]


def _spaces(table: Table, words: Table) -> list[bool]:
    spaces = ["SpaceAfter=No" not in cell for cell in words.column(_MISC)]
    forms = words.column(_FORM)
    for i, row in enumerate(table.rows):
        if match := _MULTIWORD.fullmatch(row[_ID]):
            start, end = int(match[1]) - 1, int(match[2])
            if not 0 <= start < end <= len(forms) or len(row) <= _FORM:
                raise table.error(i, f"'{row[_ID]}' is not a range of this sentence's words")
            # "don't" is "do" and "n't" side by side, but "al" is not "ael".
            if "".join(forms[start:end]) == row[_FORM]:
                spaces[start : end - 1] = [False] * (end - 1 - start)
            spaces[end - 1] &= "SpaceAfter=No" not in "".join(row[_MISC : _MISC + 1])
    return spaces


def _parse_up_english(table: Table) -> Sentence:
    sentence, words = _parse(table)
    width = len(words.rows[0])
    if width > _ENGLISH_SENSE:
        senses = enumerate(words.column(_ENGLISH_SENSE))
        predicates = [FrameData(i, sense) for i, sense in senses if sense != "_"]
        sentence.frames = read_head_frames(words, predicates, _ENGLISH_SENSE + 1)
    return sentence


def _parse_up(table: Table) -> Sentence:
    sentence, words = _parse(table)
    sentence.frames = read_head_frames(words, flagged_predicates(words, _FLAG), _SENSE + 1)
    return sentence


def _plain_columns(sentence: Sentence) -> list[list[str]]:
    blank = ["_"] * len(sentence.words)
    numbers, heads, deps = dependency_columns(sentence, root="root")
    return [
        numbers,
        sentence.words,
        sentence.lemmas or blank,
        sentence.pos or blank,
        sentence.tags or blank,
        sentence.morphs or blank,
        heads,
        deps,
        blank,
        ["_" if space else "SpaceAfter=No" for space in sentence.spaces or ()] or blank,
    ]


def _write(sentence: Sentence, columns: list[list[str]]) -> str:
    comments = []
    if sentence.opens_document is not None:
        name = " ".join(sentence.opens_document.split())
        comments.append(f"# newdoc id = {name}\n" if name else "# newdoc\n")
    if sentence.is_partial:
        comments.append(f"{_NOT_ANNOTATED}\n")
    spaces = sentence.spaces or [True] * len(sentence.words)
    text = "".join(word + " " * space for word, space in zip(sentence.words, spaces, strict=True))
    comments.append(f"# text = {' '.join(text.split())}\n")
    return "".join(comments) + format_table(columns, allow_blanks=True)
