"""Between the relations of a file and those of a Doc."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

from ...annotations.identifiers import as_curies, concept_ids, kind_of, text_id
from ...annotations.relations import BIORED_TYPES, End, RelationData
from .article import Article, Link, Mention


def type_in_file(label: str) -> str:
    return label.title() if label in BIORED_TYPES else label


def resolve_links(article: Article, mentions: Sequence[Mention]) -> Iterator[RelationData | Link]:
    """The article's relations, on those of its mentions that are sound. A link that has lost one
    of its ends comes back as it is."""
    ends = [end for mention in mentions for end in _ends(article.text, mention)]
    by_id: dict[str, End] = {}
    # A gene's number may also be a taxon's, and the first mention stands for its concept.
    for end in sorted(ends, key=lambda end: kind_of(end.label) == "species"):
        for spelling in (end.id, *as_curies(end.id, end.label)):
            by_id.setdefault(spelling, end)

    def named(written: str) -> list[End]:
        label, _, rest = written.partition("|")  # PubTator 3 has "Gene|1956"
        label, rest = (label, rest) if kind_of(label) else ("", written)
        spellings = written, *as_curies(rest, label), rest
        return [by_id[own] for own in spellings if own in by_id][:1]

    for link in article.links:
        label = link.label.lower() if link.label.lower() in BIORED_TYPES else link.label
        sides = list(map(named, link.ids))
        if link.mentions and not (sides and all(sides)):
            sides = [_ends(article.text, mention) for mention in link.mentions]
        if not (sides and all(sides)):
            yield link
        for first, second in product(*sides) if sides else ():
            extent = min(first.start, second.start), max(first.end, second.end)
            evidence = [extent] * link.is_of_mentions
            yield RelationData(label, link.is_directed, link.score, evidence, first, second)


def _ends(text: str, mention: Mention) -> list[End]:
    if not mention.agrees_with(text):
        return []
    words = text[mention.start : mention.end]
    start, words = mention.end - len(words.lstrip()), words.strip()
    ids = concept_ids(mention.concept, mention.label) or [text_id(words)]
    return [End(own, words, mention.label, start, words) for own in ids]


def as_links(relations: Sequence[RelationData], mentions: Sequence[Mention]) -> list[Link]:
    by_place = defaultdict(list)
    for mention in mentions:
        by_place[mention.start, mention.end].append(mention)

    def mention_of(end: End) -> Mention | None:
        """Its label may have been renamed since."""
        return max(by_place[end.start, end.end], key=lambda m: m.label == end.label, default=None)

    links = []
    for relation in relations:
        ends = relation.ends
        found = list(map(mention_of, ends))
        own = tuple(mention for mention in found if mention) * all(found)
        ids, how = (ends[0].id, ends[1].id), (relation.is_directed, relation.is_of_mentions)
        links.append(Link(type_in_file(relation.label), ids, own, *how, relation.score))
    return links
