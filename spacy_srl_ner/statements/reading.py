"""From a Doc's records to its statements, a sentence at a time, without a Span or a Token."""

import warnings
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial
from itertools import islice

from spacy.tokens import Doc, Span

from ..annotations import storage, syntax
from ..annotations.excerpts import Excerpt
from ..annotations.offsets import Offsets
from ..annotations.span_groups import PlacedEntity, placed_entities
from ..annotations.texts import Text
from ..kernels.garbage import uncollected
from . import items, quoted
from .citations import cites_in
from .en import WORDS
from .finding import Scorer, statements_of
from .found import Found, Phrase
from .names import names_in
from .score import chance
from .sentence import FrameRecord, Sentence
from .tree import Tree

# Gives a Doc trees for the sentences that start at some tokens. `ready/` has the parser.
store_trees: Callable[[Doc, Sequence[int]], None] | None = None

_MAYBE_ENGLISH = ("en", "xx", "")  # a Doc that was read without its pipeline has no language
_HOSTS_LABELS = WORDS["general labels"] | WORDS["amount labels"]


@uncollected()
def find_statements(
    text: Text, preferred: Collection[str] = (), score: Scorer = chance
) -> list[Found]:
    """Those whose predicate is in the text. Where entities overlap, `preferred` labels win."""
    if not (placed := read_sentences(text, preferred)):
        return []
    doc, sentences, cites = text.doc, [sentence for sentence, _ in placed], cites_in(text.doc)
    at_hand = sentences if isinstance(text, Doc) and not preferred else ()
    voices = quoted.voices_of(doc, at_hand) if quoted.voices_of else ()
    found: list[Found] = []
    for sentence, whole in placed:
        found += statements_of(sentence, whole, score, cites(whole))
    found = quoted.with_sources(voices, found, partial(_sentence_at, doc, sentences))
    found = quoted.with_speaker(doc, voices, found)
    if isinstance(text, Doc):
        return found
    start, end = text.start_char, text.end_char
    return [each for each in found if each.frame and start <= each.frame[0] < end]


def _sentence_at(doc: Doc, known: Sequence[Sentence], place: int) -> Sentence:
    """The one with a word at this character."""
    if not known[0].tree.origin <= place < _end_of(known[-1]):
        tokens = Offsets(doc, in_bulk=False).tokens_touching(place, place + 1)
        known = [sentence for sentence, _ in read_sentences(Span(doc, *tokens))]
    return known[bisect_right(known, place, key=_end_of)]


def _end_of(sentence: Sentence) -> int:
    return sentence.tree.origin + sentence.tree.ends[-1]


def read_sentences(text: Text, preferred: Collection[str] = ()) -> list[tuple[Sentence, Phrase]]:
    """The sentences that the text touches, each with its place."""
    doc, placed = text.doc, list(_sentences(text, preferred))
    if placed:
        name_at = names_in(doc, lambda: (own for own, _ in _sentences(doc, ())))
        for sentence, _ in placed:
            sentence.name_at = name_at
    return placed


def _sentences(text: Text, preferred: Collection[str]) -> Iterator[tuple[Sentence, Phrase]]:
    doc = text.doc
    if not len(text) or not doc.user_data:
        return
    excerpt = Excerpt(text)
    frames = _frames(excerpt)
    trees = _trees(excerpt, frames)
    if trees is None:
        assert store_trees
        store_trees(doc, Excerpt(doc).sentence_starts())
        excerpt = Excerpt(text)
        trees = _trees(excerpt, ()) or []
    entities = placed_entities(excerpt) if trees else []
    origins, starts = [origin for origin, _ in frames], [entity.start for entity in entities]
    for number, (tree, whole) in enumerate(trees):
        start, end = tree.origin, tree.origin + tree.ends[-1]
        own = frames[bisect_left(origins, start) : bisect_left(origins, end)]
        lead = ":" in tree.tags and items.lead_of(tree)
        if lead:
            items.graft(tree, *lead)
        elif own and tree.tags[0] not in ("DT", "PRP", "NNP") and items.opens_with_an_item(tree):
            earlier = _trees_before(
                excerpt, [tree for tree, _ in trees[max(number - items.MOST_ITEMS, 0) : number]]
            )
            is_marked = whole.start < start or tree.tags[0] in ("LS", "-LRB-", "NFP", "CD")
            if joined := items.with_lead(tree, islice(earlier, items.MOST_ITEMS), is_marked):
                yield _item(doc, joined, own, entities, preferred, start), whole
                continue
        named = entities[bisect_left(starts, start) : bisect_left(starts, end)]
        yield Sentence(tree, own, _by_rank(named, preferred)), whole


def _item(
    doc: Doc,
    tree: Tree,
    frames: Sequence[FrameRecord],
    entities: Sequence[PlacedEntity],
    preferred: Collection[str],
    start: int,
) -> Sentence:
    """An item under its lead, whose entities it needs too."""
    size = bisect_left(tree.starts, start - tree.origin)
    lead = doc.char_span(tree.origin, tree.origin + tree.ends[size - 1], alignment_mode="expand")
    end = tree.origin + tree.ends[-1]
    named = [*placed_entities(Excerpt(lead)), *(e for e in entities if start <= e.start < end)]
    return Sentence(tree, frames, _by_rank(named, preferred))


def _by_rank(entities: list[PlacedEntity], preferred: Collection[str]) -> list[PlacedEntity]:
    """The longest of the most telling class last. spaCy's own models call a gene an ORG."""
    if len(entities) > 1:
        entities.sort(
            key=lambda e: (
                e.label.casefold() in preferred,
                e.label not in _HOSTS_LABELS,
                len(e.text),
            )
        )
    return entities


def _frames(excerpt: Excerpt) -> list[FrameRecord]:
    """Without those that strayed in from outside a `Span.as_doc`."""
    found = []
    for origin, record in excerpt.records(storage.EXTENSION):
        fields = storage.record_fields(record, "frames", storage.FORMAT_VERSION)
        if excerpt.text.startswith(fields[0], origin - excerpt.start):
            found.append((origin, record))
    return found


def _trees(excerpt: Excerpt, frames: Sequence[FrameRecord]) -> list[tuple[Tree, Phrase]] | None:
    """None if a sentence has frames and no tree that the rules can read."""
    text, base, lang = excerpt.text, excerpt.start, excerpt.doc.lang_
    if lang not in _MAYBE_ENGLISH:
        _warn_of_language(repr(lang))
    parses = []
    for origin, record in excerpt.records(syntax.EXTENSION):
        if parse := syntax.read_parse(record, origin - base, text):
            if not parse.is_ud and lang == "xx":
                _warn_of_language("unknown")
            if parse.is_ud or lang not in ("en", ""):
                parses.append(parse)
    places = [parse.origin for parse in parses]
    predicates = [origin - base for origin, _ in frames]
    trees: list[tuple[Tree, Phrase]] = []
    for start, end in excerpt.sentences():
        own = parses[bisect_left(places, start) : bisect_left(places, end)]
        if not own and bisect_left(predicates, start) < bisect_left(predicates, end):
            return None
        whole = Phrase(text[start:end], base + start, base + end)
        for parse in own:
            words = text[parse.origin : parse.origin + parse.ends[-1]]
            trees.append((Tree(parse, base + parse.origin, words), whole))
    return trees


def _trees_before(excerpt: Excerpt, known: Sequence[Tree]) -> Iterator[Tree]:
    """Backwards, through those at hand and then through the Doc before the excerpt."""
    yield from reversed(known)
    earlier: Excerpt | None = excerpt
    while earlier := earlier and earlier.before():
        yield from (tree for tree, _ in reversed(_trees(earlier, ()) or []))


def _warn_of_language(name: str) -> None:
    warnings.warn(
        f"The rules of statements are for English, and this Doc's language is {name}. Its "
        "statements have their frames' sides, but their negation, context and terms cannot be "
        "trusted.",
        stacklevel=1,
    )
