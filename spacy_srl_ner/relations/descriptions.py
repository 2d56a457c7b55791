"""A batch of Docs as all that the two judges read."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from ..annotations.offsets import text_of
from ..annotations.span_groups import places_in
from ..syntax.words import Sentences
from .candidates import Ancestors, Candidates, list_mentions
from .meetings import Meetings, describe_meetings
from .pairs import Setting, describe_pairs, sections_of


class Description(NamedTuple):
    found: Candidates
    meetings: Meetings
    setting: Setting


def describe(
    words: Sentences,
    spans_key: str | None,
    kind_pairs: Sequence[tuple[str, str]],
    ancestors: Ancestors,
    *,
    piece: int | None = None,
    without: Collection[str] = (),
) -> Description | None:
    """None if there is no pair to judge. The words are parsed, and have their vectors."""
    texts = list(map(text_of, words.docs))
    mentions = [
        mention
        for number, (doc, text) in enumerate(zip(words.docs, texts, strict=True))
        for mention in list_mentions(number, text, places_in(doc, spans_key))
    ]
    if len(mentions) < 2 or not len(words):
        return None
    found = Candidates(words, mentions, kind_pairs, ancestors, piece=piece)
    if not found.pairs.size:
        return None
    sections = sections_of(found, texts)
    meetings = describe_meetings(found, sections, without)
    setting = describe_pairs(found, sections, meetings.measures, len(kind_pairs))
    return Description(found, meetings, setting)
