"""Entities as one token a line with a tag in the last column: IOB2 and BIOES."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from spacy.tokens import Doc, Span
from spacy.vocab import Vocab

from ..entities import flat_entities
from ..text import Block, FormatError, OnError, check_decoded, stop, unchecked_lines

SCHEMES = ("iob2", "bioes")
ID_KEY = "id"  # where `Doc.user_data` holds a document's MEDLINE number
MARKED_KEY = "spacy_srl_ner.has_docstart"  # False where a Doc came with no such line

_UNNAMED = "entity"  # the class of a bare B
_MEDLINE = "###MEDLINE:"
_DOCSTART = "-DOCSTART-"
TAG = re.compile(r"O|([BIESLU])(?:-(\S+))?")
_SPREADSHEET_ROW = re.compile(r'(.+([;,])"?(?:O|[BIESLU](?:-[^\s;,"]+)?)"?)[;,]*')

TaggedSpan = tuple[int, int, str]  # start, end (exclusive) and label


class _Sentence(NamedTuple):
    words: list[str]
    tags: list[str]  # parts of speech, or empty strings
    entities: list[TaggedSpan]


def read_iob(
    path: str | Path,
    vocab: Vocab,
    *,
    spans_key: str = "bio",
    encoding: str | None = None,
    on_error: OnError = stop,
) -> Iterator[Doc]:
    """Docs with sentences, and with the entities in both `doc.ents` and `doc.spans[spans_key]`.

    A Doc runs from one `-DOCSTART-` or `###MEDLINE:` line to the next. Without such lines, each
    sentence is a Doc. IOB1 and BILOU are read too, and tags without a class give "entity". Of
    three or more columns, the second is the part of speech. A malformed sentence is left out if
    `on_error` returns.
    """
    sentences: list[_Sentence] = []
    marker: str | None = None
    for block in _sentences_and_markers(unchecked_lines(path, encoding)):
        if isinstance(block, str):
            if sentences:
                yield _to_doc(vocab, sentences, marker, spans_key)
            sentences, marker = [], block
            continue
        try:
            sentence = _parse(path, block)
        except FormatError as error:
            on_error(error)
            continue
        if marker is None:
            yield _to_doc(vocab, [sentence], None, spans_key)
        else:
            sentences.append(sentence)
    if sentences:
        yield _to_doc(vocab, sentences, marker, spans_key)


def format_iob(doc: Doc, *, scheme: str = "iob2", spans_key: str = "bio") -> str:
    """One Doc as lines, opening with its document marker, unless it was read without one.

    Join several to make a file. White space tokens are left out, and no sentence ends inside an
    entity.
    """
    if scheme not in SCHEMES:
        raise ValueError(f"The scheme must be one of {list(SCHEMES)}, not '{scheme}'.")
    tags = ["O"] * len(doc)
    for span in flat_entities(doc, spans_key):
        label = "_".join(span.label_.split()) or _UNNAMED
        members = [token.i for token in span if token.text.strip()]
        for i, position in zip(members, _positions(len(members), scheme), strict=True):
            tags[i] = f"{position}-{label}"
    identifier = str(doc.user_data.get(ID_KEY, ""))
    has_tags = doc.has_annotation("TAG")
    header = "\t".join([_DOCSTART, "-X-", "O"] if has_tags else [_DOCSTART, "O"])
    lines = [_MEDLINE + identifier] if identifier.isdigit() else []
    if not lines and doc.user_data.get(MARKED_KEY, True):
        lines.append(header)
    opens = True
    for token, tag in zip(doc, tags, strict=True):
        opens = opens or bool(token.is_sent_start)
        if token.text.strip():
            if opens and lines and tag[0] not in "IE":
                lines.append("")
            opens = False
            middle = [token.tag_ or "_"] if has_tags else []
            lines.append("\t".join([" ".join(token.text.split()), *middle, tag]))
    return "\n".join(lines) + "\n\n"


def write_iob(
    path: str | Path, docs: Iterable[Doc], *, scheme: str = "iob2", spans_key: str = "bio"
) -> None:
    with Path(path).open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(format_iob(doc, scheme=scheme, spans_key=spans_key) for doc in docs)


def _positions(length: int, scheme: str) -> str:
    if scheme == "bioes" and length:
        return "S" if length == 1 else f"B{'I' * (length - 2)}E"
    return ("B" + "I" * length)[:length]


def _sentences_and_markers(lines: Iterable[tuple[int, str]]) -> Iterator[Block | str]:
    """The lines of each sentence, and for each document marker its id, which may be empty."""
    block: Block = []
    for number, line in lines:
        line = line.strip() if line.strip().strip(";,") else ""
        is_marker = line.startswith((_MEDLINE, _DOCSTART))
        if line and not is_marker:
            block.append((number, line))
            continue
        if block:
            yield block
            block = []
        if is_marker:
            yield line.removeprefix(_MEDLINE).strip(" ;,") if line.startswith(_MEDLINE) else ""
    if block:
        yield block


def _columns(line: str) -> list[str]:
    if "\t" not in line and (row := _SPREADSHEET_ROW.fullmatch(line)):
        return [cell.strip() for cell in next(csv.reader([row[1]], delimiter=row[2]))]
    # Only between tabs can a word hold a space.
    return [c.strip() for c in line.split("\t") if c.strip()] if "\t" in line else line.split()


def _parse(path: str | Path, block: Block) -> _Sentence:
    sentence = _Sentence([], [], [])
    width = len(_columns(block[0][1]))
    open_label: str | None = None
    for i, (number, line) in enumerate(block):
        check_decoded(path, number, line)
        columns = _columns(line)
        if len(columns) < 2:
            raise FormatError(path, number, f"expected a word and a tag, found '{line[:60]}'")
        if (tag := TAG.fullmatch(columns[-1])) is None:
            cause = f"'{columns[-1][:60]}' is not a tag such as O, B-protein or I-protein"
            raise FormatError(path, number, cause)
        if len(columns) != width:
            cause = f"{len(columns)} columns, where the sentence's first line has {width}"
            raise FormatError(path, number, cause)
        position, label = tag.groups()
        if position and not label:
            label = open_label if open_label and position in "IEL" else _UNNAMED
        if label and position in "IEL" and label == open_label:
            sentence.entities[-1] = (sentence.entities[-1][0], i + 1, label)
        elif label and position in "EL":
            raise FormatError(path, number, f"'{tag[0]}' closes an entity that was never opened")
        elif label:
            sentence.entities.append((i, i + 1, label))
        open_label = label if position in ("B", "I") else None
        sentence.words.append(columns[0])
        sentence.tags.append(columns[1] if width > 2 and columns[1] != "_" else "")
    return sentence


def _to_doc(
    vocab: Vocab, sentences: Sequence[_Sentence], identifier: str | None, spans_key: str
) -> Doc:
    tags = [tag for sentence in sentences for tag in sentence.tags]
    doc = Doc(
        vocab,
        words=[word for sentence in sentences for word in sentence.words],
        tags=tags if any(tags) else None,
        sent_starts=[i == 0 for sentence in sentences for i in range(len(sentence.words))],
    )
    spans, offset = [], 0
    for sentence in sentences:
        spans += [Span(doc, offset + a, offset + b, label) for a, b, label in sentence.entities]
        offset += len(sentence.words)
    doc.ents = doc.spans[spans_key] = spans
    if identifier:
        doc.user_data[ID_KEY] = identifier
    else:
        doc.user_data[MARKED_KEY] = identifier is not None
    return doc
