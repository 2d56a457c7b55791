"""Between Docs and `Findings`."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise

from spacy.tokens import Doc
from spacy.vocab import Vocab

from ...annotations.entities import confidence_of
from ...annotations.offsets import character_ranges
from ...annotations.reviews import SENSE_START, EntityRow, Findings, FrameRow
from ...annotations.storage import ArgumentData, FrameData, read_frames, write_frames
from ..articles.article import Article, Mention, Passage
from ..articles.docs import MentionTally, gold_doc
from ..entities import all_entities


def scored_frames(doc: Doc) -> Iterator[tuple[FrameRow, float]]:
    """Each predicate's sense, and then its arguments."""
    starts, ends = character_ranges(doc)
    for frame in read_frames(doc):
        place = starts[frame.predicate], ends[frame.predicate]
        yield (*place, SENSE_START, SENSE_START, frame.sense or ""), frame.score
        for role, start, end, _, score in frame.arguments:
            if role != "V":
                yield (*place, starts[start], ends[end - 1], role), score


def scored_entities(doc: Doc, spans_key: str) -> Iterator[tuple[EntityRow, float]]:
    for span, _ in all_entities(doc, spans_key):
        score = confidence_of(span)
        yield (span.start_char, span.end_char, span.label_), 1.0 if score is None else score


def findings_of(doc: Doc, spans_key: str) -> Findings:
    return Findings.of(dict(scored_frames(doc)), dict(scored_entities(doc, spans_key)))


def clash_in(text: str, findings: Findings) -> str | None:
    """What no frame can hold."""
    for (start, end), rows in groupby(findings.frames, key=lambda row: row[:2]):
        own, name = [row[2:] for row in rows], text[start:end]
        if sum(row[0] == SENSE_START for row in own) > 1:
            return f"'{name}' has two senses"
        places = sorted([(start, end), *(row[:2] for row in own if row[0] != SENSE_START)])
        for first, second in pairwise(places):
            if second[0] < first[1]:
                both = " and ".join(f"'{text[a:b]}'" for a, b in (first, second))
                return f"{both} overlap, and both are in the frame of '{name}'"
    return None


def findings_doc(
    vocab: Vocab,
    text: str,
    findings: Findings,
    spans_key: str,
    *,
    passages: Sequence[Passage] = (),
    concepts: Mapping[EntityRow, str] | None = None,
    heads: Mapping[FrameRow, int] | None = None,
) -> Doc:
    """English tokens, split further at the edges of the findings. `heads` are characters."""
    mentions = [Mention(*row, concept=(concepts or {}).get(row, "")) for row in findings.entities]
    passages = passages or [Passage(0, len(text), 0, {"type": "paragraph"})]
    edges = {edge for row in findings.frames for edge in row[:4]}
    article = Article(text, passages, {}, None, mentions)
    # Our tokens are finer than these, so it is no fault of an entity to cut one.
    doc = gold_doc(vocab, article, spans_key, MentionTally(), "", edges)

    def tokens(start: int, end: int) -> tuple[int, int]:
        span = doc.char_span(start, end, alignment_mode="expand")
        return span.start, span.end

    frames = []
    for place, rows in groupby(findings.frames, key=lambda row: row[:2]):
        (predicate, stop), sense, arguments = tokens(*place), None, []
        if stop > predicate + 1:
            arguments.append(ArgumentData("V", predicate, stop, predicate))
        for row in rows:
            if row[2] == SENSE_START:
                sense = row[4] or None
            else:
                head = min(max((heads or {}).get(row, row[3]), row[2]), row[3] - 1)
                first, stop = tokens(*row[2:4])
                own = min(max(tokens(row[2], head + 1)[1] - 1, first), stop - 1)
                arguments.append(ArgumentData(row[4], first, stop, own))
        frames.append(FrameData(predicate, sense, arguments))
    write_frames(doc, frames)
    return doc
