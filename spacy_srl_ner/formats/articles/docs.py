"""Articles as Docs, and Docs as articles.

A Doc keeps its passages in `user_data`. Format 1 is (1, ((start, end, offset, infons), ...)).
"""

import logging
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
import spacy
from spacy.attrs import IDX, SENT_START
from spacy.tokenizer import Tokenizer
from spacy.tokens import Doc, Span
from spacy.util import filter_spans
from spacy.vocab import Vocab

from ...annotations.concepts import concepts_of
from ...annotations.keeping import kept_with_its_doc
from ...annotations.relations import RelationData, read_relations, write_relations
from ...annotations.storage import record_fields
from ..corpora.iob import ID_KEY
from ..text import place
from .article import ABSTRACT_LABEL, CITED_KEY, NO_CONCEPT, Article, Mention, Passage
from .links import as_links, resolve_links
from .sections import TABLE

FIELDS_KEY = "fields"  # where `Doc.user_data` holds a record's fields
PASSAGES_KEY = "passages"
FORMAT_VERSION = 1

_CELL_EDGE = re.compile(r"[\t\n]\s*")
_CUTTING = "cut a token, which was split there"
_OVERLAPPING = "overlap a longer or earlier one, and are in the span group but not in doc.ents"
_DISAGREEING = "disagree with their text, and were left out"
_DISCONTINUOUS = "have gaps, and were taken from their first word to their last"
_REPEATED = "repeat another, and were taken once"

_logger = logging.getLogger("spacy_srl_ner")


class MentionTally:
    """Counts the mentions that tokens cannot hold as they are, over any number of files."""

    def __init__(self) -> None:
        self.total = 0
        self.counts: Counter[str] = Counter()
        self._examples: dict[str, str] = {}
        self.lost_links: list[str] = []  # where each relation stands that lacks a mention

    def add(self, fault: str, where: str, mention: Mention) -> None:
        self.counts[fault] += 1
        name = (mention.text or mention.label)[:40]
        self._examples.setdefault(fault, f"'{name}' at {mention.start}-{mention.end} in {where}")

    def report(self) -> None:
        for fault, count in self.counts.items():
            _logger.warning(
                "%s of %s entities %s. The first is %s.",
                *(f"{count:,}", f"{self.total:,}", fault, self._examples[fault]),
            )
        if self.lost_links:
            _logger.warning(
                "%s relation(s) name no marked entity, and were left out. The first is %s.",
                *(f"{len(self.lost_links):,}", self.lost_links[0]),
            )


def with_passages(doc: Doc, passages: Sequence[Passage]) -> Doc:
    """Start a sentence at each passage, abstract label and cell. Other boundaries stay open."""
    doc.user_data[PASSAGES_KEY] = FORMAT_VERSION, tuple(map(tuple, passages))
    text = doc.text
    starts = []
    for start, end, _, infons in passages:
        words = text[start:end]
        if words.strip():
            starts.append(end - len(words.lstrip()))
            starts += [start + i for label in ABSTRACT_LABEL.finditer(words) for i in label.span()]
            if infons.get("type") == TABLE:
                starts += [start + edge.end() for edge in _CELL_EDGE.finditer(words)]
    if len(starts) > 1 and not doc.has_annotation("DEP"):
        marks = doc.to_array(SENT_START)
        # White space before the first word is not a sentence.
        tokens = doc.to_array(IDX).searchsorted(np.array(starts, "uint64"))
        marks[tokens[(tokens > tokens[0]) & (tokens < len(doc))]] = 1
        doc.from_array([SENT_START], marks)
    return doc


def passages_of(doc: Doc) -> list[Passage] | None:
    """None unless the Doc was made of an article."""
    record = doc.user_data.get(PASSAGES_KEY)
    if not (isinstance(record, list | tuple) and len(record) == 2 and isinstance(record[0], int)):
        return None
    return [Passage(*passage) for passage in record_fields(record, "passages", FORMAT_VERSION)[0]]


@kept_with_its_doc
def citation_places(doc: Doc) -> list[int]:
    """The characters before which an article's reader took out the mark of a citation."""
    return [
        start + int(place)
        for start, _, _, infons in passages_of(doc) or ()
        for place in infons.get(CITED_KEY, "").split()
        if place.isdecimal()
    ]


def gold_doc(
    vocab: Vocab,
    article: Article,
    spans_key: str,
    tally: MentionTally,
    path: str,
    splits: Iterable[int] = (),
) -> Doc:
    """English tokens, split further wherever a mention starts or ends inside one, and at
    the characters `splits`."""
    text = article.text
    where = place(path, article.line)
    mentions = _usable(article, tally, where)
    tokens = [(token.idx, token.idx + len(token)) for token in _tokenizer()(text)]
    edges = {edge for token in tokens for edge in token}
    cuts = set(splits) - edges
    for mention in mentions:
        if inside := {mention.start, mention.end} - edges:
            tally.add(_CUTTING, where, mention)
            cuts |= inside
    if cuts:
        tokens = [
            piece
            for start, end in tokens
            for piece in pairwise([start, *sorted(cuts.intersection(range(start, end))), end])
        ]
    following = [start for start, _ in tokens[1:]] + [len(text)]
    spaces = [end < start for (_, end), start in zip(tokens, following, strict=False)]
    doc = with_passages(Doc(vocab, [text[a:b] for a, b in tokens], spaces), article.passages)
    spans = [doc.char_span(m.start, m.end, m.label, kb_id=m.concept) for m in mentions]
    doc.spans[spans_key] = spans
    doc.ents = flat = filter_spans(spans)
    kept = set(map(id, flat))
    for mention, span in zip(mentions, spans, strict=True):
        if id(span) not in kept:
            tally.add(_OVERLAPPING, where, mention)
    for span in flat:
        for token in span[1:]:
            if token.is_sent_start:
                token.is_sent_start = None
    if article.links:
        found = list(resolve_links(article, mentions))
        write_relations(doc, (own for own in found if isinstance(own, RelationData)))
        lost = (own for own in found if not isinstance(own, RelationData))
        tally.lost_links += (f"'{' '.join([own.label, *own.ids])}' in {where}" for own in lost)
    if ID_KEY in article.fields:
        doc.user_data[ID_KEY] = article.fields[ID_KEY]
    if article.fields.keys() - {ID_KEY}:
        doc.user_data[FIELDS_KEY] = article.fields
    return doc


def to_article(doc: Doc, fields: Mapping[str, Any], entities: Iterable[Span]) -> Article:
    text = doc.text
    passages = passages_of(doc) or [Passage(0, len(text), 0, {"type": "paragraph"})]
    mentions = [_mention(span) for span in entities if span.text.strip()]
    links = as_links(read_relations(doc), mentions)
    return Article(text, passages, dict(fields), None, mentions, links=links)


def _mention(span: Span) -> Mention:
    names = tuple(own.name for own in concepts_of(span) if own.name) if span.kb_id else ()
    place = span.start_char, span.end_char
    return Mention(*place, span.label_ or "entity", concept=span.kb_id_, names=names)


def _usable(article: Article, tally: MentionTally, where: str) -> list[Mention]:
    text = article.text
    found: dict[tuple[int, int, str], Mention] = {}
    tally.total += len(article.mentions)
    for mention in article.mentions:
        if not mention.agrees_with(text):
            tally.add(_DISAGREEING, where, mention)
            continue
        if any(text[start:end].strip() for start, end in mention.gaps):
            tally.add(_DISCONTINUOUS, where, mention)
        words = text[mention.start : mention.end]
        start, end = mention.end - len(words.lstrip()), mention.start + len(words.rstrip())
        if (key := (start, -end, mention.label)) in found:
            tally.add(_REPEATED, where, mention)
        else:
            found[key] = mention._replace(
                start=start, end=end, concept=mention.concept * (mention.concept != NO_CONCEPT)
            )
    return [found[key] for key in sorted(found)]


@cache
def _tokenizer() -> Tokenizer:
    return spacy.blank("en").tokenizer
