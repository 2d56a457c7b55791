"""Reading a review, as Excel and LibreOffice save it.

A sentence has a row of its own, whose `original` cell keeps what the models found, as the JSON
[format, the sentence's length, whether it was drawn at random, frames, entities], deflated and in
hexadecimal after a "z". Each other row is a sense, an argument or an entity.
"""

import json
import logging
import re
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from spacy.tokens import Doc
from spacy.vocab import Vocab

from ...annotations.marked_labels import mark_model_labelled
from ...annotations.reviews import SENSE_START, EntityRow, Findings, FrameRow, mark_edited_output
from ..corpora.roles import long_role
from ..records.fields import TextFields
from ..records.tables import FORMULA, Row, table_rows
from ..text import FormatError
from .findings import clash_in, findings_doc
from .phrases import Sentence, letters

FORMAT_VERSION = 1
COLUMNS = ("number", "sentence", "predicate", "label", "phrase", "score", "source", "original")

_GUARDED = re.compile(f"^'(?={FORMULA})")
_ROLE = re.compile(r"([RC]-)?(ARG(\d|A|M-[A-Z]+)(-[A-Z]+)?)|C-V")
_SENSE = re.compile(r"\S+\.\w+")
_MOST_LISTED = 10
_LONGEST_RECORD = 1 << 22

_logger = logging.getLogger("spacy_srl_ner")


@dataclass
class _Entry:
    sentence: Sentence | None = None
    rows: list[tuple[str, dict[str, str]]] = field(default_factory=list)

    def fits(self, text: str) -> bool:
        """Whether a row whose sentence has these `letters` can be one of its own."""
        return not text or self.sentence is None or self.sentence.letters == text


def read_review(
    path: str, vocab: Vocab, spans_key: str, encoding: str | None
) -> Iterator[Doc | FormatError]:
    """A sentence with a bad row is left out. One that was not changed counts as model-labelled."""
    entries = defaultdict[str, _Entry](_Entry)
    rows = table_rows(path, TextFields(["phrase", "sentence", "label"]), encoding)
    yield from _gather(path, rows, entries)
    _respell([cells for entry in entries.values() for _, cells in entry.rows])
    numbers = {int(key) for key in entries if key.isdecimal() and len(key) < 7}
    if missing := sorted(set(range(1, max(numbers, default=0))) - numbers):
        _logger.warning(
            "%s lacks the sentences %s. Where all that was found is wrong, keep the first row.",
            *(
                path,
                ", ".join(map(str, missing[:_MOST_LISTED]))
                + " ..." * (len(missing) > _MOST_LISTED),
            ),
        )
    for entry in entries.values():
        yield from _read_entry(path, vocab, spans_key, entry)


def _respell(rows: Sequence[dict[str, str]]) -> None:
    """A label that was typed in another case is the one that the file has most."""
    counts = Counter(cells["label"] for cells in rows)
    usual = {label.casefold(): label for label, _ in reversed(counts.most_common())}
    for cells in rows:
        cells["label"] = usual[cells["label"].casefold()]


def _text(value: Any) -> str:
    is_whole = isinstance(value, float) and value.is_integer()
    return "" if value is None else _GUARDED.sub("", str(int(value) if is_whole else value)).strip()


def _gather(
    path: str, rows: Iterator[Row | FormatError], entries: defaultdict[str, _Entry]
) -> Iterator[FormatError]:
    """A row goes by its number, or else by its sentence, or else with the row above."""
    key, by_text = "", dict[str, str]()
    for row in rows:
        if isinstance(row, FormatError):
            yield row
            continue
        given = {name.casefold(): value for name, value in row[1].items()}
        cells = {name: _text(given.get(name)) for name in COLUMNS}
        if cells["phrase"] == "phrase" and cells["label"] == "label":  # where files were joined
            continue
        number, text = cells["number"].removesuffix(".0"), letters(cells["sentence"])
        if cells["original"] and number in entries and not entries[number].fits(text):
            key = f"{number} {text}"  # joined reviews use a number again
        elif not (key and number in ("", key.partition(" ")[0]) and entries[key].fits(text)):
            is_own = number and entries[number].fits(text)
            key = number if is_own else by_text.get(text, number or f" {text}")
        if not (entry := entries[key]).fits(text):
            yield FormatError(
                path, None, f"{row[0]}: sentence {number} is another in the rows above"
            )
            continue
        if text and (cells["original"] or not entry.sentence):
            entry.sentence, by_text[text] = Sentence(cells["sentence"]), key
        entry.rows.append((row[0], cells))


def _read_entry(
    path: str, vocab: Vocab, spans_key: str, entry: _Entry
) -> Iterator[Doc | FormatError]:
    def fault(where: str, cause: object) -> FormatError:
        return FormatError(path, None, f"{where}: {cause}")

    if not (sentence := entry.sentence):
        yield fault(entry.rows[0][0], "this row has no sentence")
        return
    frames: list[FrameRow] = []
    entities: list[EntityRow] = []
    shown, is_random, errors, above = None, False, [], ""
    for where, cells in entry.rows:
        try:
            if cells["original"]:
                shown, is_random = _original(cells["original"], sentence.text)
            _add_row(sentence, cells, above, frames, entities)
            if cause := clash_in(sentence.text, Findings.of(frames, ())):
                frames.pop()
                raise ValueError(cause)
        except ValueError as error:
            errors.append(fault(where, error))
        above = cells["predicate"] or above
    yield from errors
    if not errors:
        findings = Findings.of(frames, entities)
        doc = findings_doc(vocab, sentence.text, findings, spans_key)
        mark_edited_output(doc, shown, is_random)
        if findings == shown:
            mark_model_labelled(doc, spans_key)
        yield doc


def _add_row(
    sentence: Sentence,
    cells: Mapping[str, str],
    above: str,
    frames: list[FrameRow],
    entities: list[EntityRow],
) -> None:
    """`above` is the last predicate, for an argument's row that names none."""
    predicate, label, phrase = cells["predicate"], cells["label"], cells["phrase"]
    role = long_role(label.upper())
    if phrase and not label:
        raise ValueError(f"'{phrase}' has no label. Delete the row if it is nothing")
    if _ROLE.fullmatch(role) and (predicate or label.upper().startswith("ARG") or "-" in label):
        if not (phrase and (predicate or above)):
            raise ValueError(
                f"{label} needs a predicate and a phrase. Delete the row if it has none"
            )
        frames.append((*sentence.locate(predicate or above), *sentence.locate(phrase), role))
    elif predicate:
        if phrase or (label and not _SENSE.fullmatch(label)):
            raise ValueError(
                f"'{label}' is neither a role such as ARG1, with a phrase, nor a sense such as "
                "give.01, without one. An entity's row has no predicate"
            )
        frames.append((*sentence.locate(predicate), SENSE_START, SENSE_START, label))
    elif phrase:
        entities.append((*sentence.locate(phrase), label))
    elif label:
        raise ValueError(f"{label} has no phrase. Delete the row if it is nothing")


def original_cell(findings: Findings, text: str, is_random: bool) -> str:
    record = [FORMAT_VERSION, len(text), int(is_random), *findings]
    # Or replacing a label throughout the sheet would change what was found, too.
    return "z" + zlib.compress(json.dumps(record).encode()).hex()


def _original(cell: str, text: str) -> tuple[Findings, bool]:
    try:
        version, *rest = json.loads(
            zlib.decompressobj().decompress(bytes.fromhex(cell[1:]), _LONGEST_RECORD)
        )
        if version <= FORMAT_VERSION:
            length, is_random, frames, entities = rest
            shown = Findings.of(
                ((int(a), int(b), int(c), int(d), str(label)) for a, b, c, d, label in frames),
                ((int(start), int(end), str(label)) for start, end, label in entities),
            )
    except (ValueError, TypeError, zlib.error):
        raise ValueError("the cell 'original' was changed. Undo that, or empty it") from None
    if version > FORMAT_VERSION:
        raise ValueError(f"this review is in format {version}. Upgrade spacy-srl-ner")
    if length != len(text):
        raise ValueError("the sentence was changed. Undo that, or empty the cell 'original'")
    return shown, bool(is_random)
