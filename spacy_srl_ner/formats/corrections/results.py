"""Reading the JSONL that `annotate` writes."""

from collections.abc import Iterator, Mapping
from typing import Any

from spacy.tokens import Doc
from spacy.vocab import Vocab

from ...annotations.entities import ID_SEPARATOR
from ...annotations.identifiers import text_id
from ...annotations.relations import End, RelationData, write_relations
from ...annotations.reviews import SENSE_START, EntityRow, Findings, FrameRow, mark_edited_output
from ..articles.article import Passage
from ..articles.docs import FIELDS_KEY
from ..corpora.iob import ID_KEY
from ..corpora.roles import long_role
from ..text import FormatError
from .findings import clash_in, findings_doc
from .phrases import Sentence

JSON_VERSION = 1
JSON_KEYS = ("text", "frames", "entities", "format_version")

_ALSO_OURS = ("sections", "referents", "relations", "srl_relations")

Data = Mapping[str, Any]


def docs_of(
    path: str, records: Iterator[tuple[int, Any] | FormatError], read: Any
) -> Iterator[Doc | FormatError]:
    """`read` makes a Doc of a record, and may trip over any JSON that is not as expected."""
    for found in records:
        if isinstance(found, FormatError):
            yield found
            continue
        try:
            yield read(found[1])
        except KeyError as error:
            yield FormatError(path, found[0], f"something in this record lacks the key {error}")
        except (TypeError, AttributeError, IndexError) as error:
            yield FormatError(path, found[0], f"a value here is of the wrong kind ({error})")
        except ValueError as error:
            yield FormatError(path, found[0], str(error))


def checked_place(text: str, start: Any, end: Any, words: str | None) -> tuple[int, int]:
    """Without white space at its ends."""
    if not (isinstance(start, int) and isinstance(end, int) and 0 <= start < end <= len(text)):
        raise ValueError(f"{start} to {end} is no place in a text of {len(text)} characters")
    found = text[start:end]
    if not found.strip() or (words is not None and words.split() != found.split()):
        raise ValueError(f"{words!r} is not at {start} to {end}, where the text has {found!r}")
    return end - len(found.lstrip()), start + len(found.rstrip())


def checked_label(label: Any) -> str:
    if not (isinstance(label, str) and label.strip()):
        raise ValueError(f"a label is a word, and not {label!r}")
    return label.strip()


def with_fields(doc: Doc, fields: Data) -> Doc:
    if ID_KEY in fields:
        doc.user_data[ID_KEY] = fields[ID_KEY]
    if fields.keys() - {ID_KEY}:
        doc.user_data[FIELDS_KEY] = dict(fields)
    return doc


def result_doc(vocab: Vocab, spans_key: str, record: Data) -> Doc:
    """A phrase without offsets is looked for in the text."""
    if (version := record.get("format_version", JSON_VERSION)) > JSON_VERSION:
        raise ValueError(f"this record is in format {version}. Upgrade spacy-srl-ner")
    if not record.keys() & {"frames", "entities"}:
        raise ValueError("this record has neither 'frames' nor 'entities', so it is only a text")
    text = record["text"] + ""

    def place(item: Data) -> tuple[int, int]:
        if item.get("start") is None and item.get("end") is None:
            return Sentence(text).locate(item["text"])
        return checked_place(text, item["start"], item["end"], item.get("text"))

    heads: dict[FrameRow, int] = {}
    for frame in record.get("frames") or ():
        own = place(frame["predicate"])
        heads[*own, SENSE_START, SENSE_START, (frame.get("sense") or "").strip()] = 0
        heads |= {(*own, *place(word), "C-V"): 0 for word in frame.get("particles") or ()}
        for argument in frame.get("arguments") or ():
            row = (*own, *place(argument), long_role(checked_label(argument["role"])))
            heads[row] = (argument.get("head") or {}).get("start", row[3])
    concepts = {
        (*place(entity), checked_label(entity["label"])): ID_SEPARATOR.join(
            concept["id"] for concept in entity.get("concepts") or ()
        )
        for entity in record.get("entities") or ()
    }
    findings = Findings.of(heads, concepts)
    if cause := clash_in(text, findings):
        raise ValueError(cause)
    doc = findings_doc(
        vocab, text, findings, spans_key, passages=_passages(record), concepts=concepts, heads=heads
    )
    # A user's own field may have the name, and then ours has a prefix.
    relations = record.get("srl_relations", record.get("relations"))
    if isinstance(relations, list) and all(
        isinstance(r, dict) and "subject" in r for r in relations
    ):
        write_relations(doc, [_relation(text, own, concepts) for own in relations])
    found = (*(record.get("frames") or ()), *(record.get("entities") or ()))
    if "format_version" in record or any("score" in item for item in found):
        mark_edited_output(doc)
    return with_fields(doc, {k: v for k, v in record.items() if k not in JSON_KEYS + _ALSO_OURS})


def _relation(text: str, relation: Data, concepts: Mapping[EntityRow, str]) -> RelationData:
    """It holds of two concepts, so an end needs no more than its `id`, or else its `text`."""

    def end(given: Data) -> End:
        for (start, stop, label), ids in concepts.items():
            words = text[start:stop]
            own = ids.split(ID_SEPARATOR) if ids else [text_id(words)]
            if given["id"] in own if given.get("id") else given["text"] == words:
                return End(
                    given.get("id") or own[0], given.get("name") or words, label, start, words
                )
        raise ValueError(f"a relation names {given.get('id') or given['text']}, which no entity is")

    label, is_directed = checked_label(relation["label"]), bool(relation.get("is_directed"))
    return RelationData(
        label, is_directed, None, (), end(relation["subject"]), end(relation["object"])
    )


def _passages(record: Data) -> list[Passage]:
    """An article's sections, at which sentences start. A user's own field may have that name."""
    sections = record.get("sections")
    return [
        Passage(own["start"], own["end"], own["start"], {"type": "paragraph"})
        for own in (sections if isinstance(sections, list) else ())
        if isinstance(own, dict) and all(isinstance(own.get(key), int) for key in ("start", "end"))
    ]
