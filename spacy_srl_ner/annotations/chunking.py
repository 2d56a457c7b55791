"""The chunks and clauses that follow from a phrase tree, after the CoNLL-2000 and 2001 tasks.

A clause is an `S`, `SBAR`, `SBARQ`, `SINV` or `SQ`. A chunk is a run of words that one phrase holds
directly, together with its simple premodifiers and, for a verb, its auxiliaries. This is close to
CoNLL-2000, except that a verb chunk never runs into an infinitive clause: "wants to go" is two
chunks.
"""

from collections.abc import Sequence
from functools import lru_cache

from .bracketed import Phrase, category
from .phrases import SentenceSyntax

CLAUSES = ("S", "SBAR", "SBARQ", "SINV", "SQ")
_CHUNKS = ("NP", "VP", "PP", "ADJP", "ADVP", "SBAR", "PRT", "CONJP", "INTJ", "LST", "UCP")
_NOMINALS = ("NML", "NX", "NAC", "QP")
# Phrases that melt into the chunk of their parent, when one of its own words follows them.
_MODIFIERS = {
    "NP": ("ADJP", "ADVP", "UCP", "VP"),
    "ADJP": ("ADVP", "ADJP"),
    "ADVP": ("ADVP",),
    "VP": ("ADVP",),
}
_NEVER_AT_EDGE = frozenset([",", ".", ":", "``", "''", "-LRB-", "-RRB-", "CC", "NFP", "HYPH"])


def shallow_syntax(
    sentence: SentenceSyntax, tags: Sequence[str]
) -> tuple[Sequence[Phrase], Sequence[Phrase]]:
    """The sentence's own chunks and clauses, or else those of its best tree."""
    phrases = sentence.trees[0].phrases if sentence.trees else ()
    return (
        tree_chunks(phrases, tags) if sentence.chunks is None else sentence.chunks,
        tree_clauses(phrases) if sentence.clauses is None else sentence.clauses,
    )


def tree_clauses(phrases: Sequence[Phrase]) -> list[Phrase]:
    return list({("S", a, b): None for label, a, b in phrases if _kind(label) in CLAUSES})


def tree_chunks(phrases: Sequence[Phrase], tags: Sequence[str]) -> list[Phrase]:
    """A chunk is a run of words that the same phrase holds directly."""
    # The extra entry, at -1, is for words outside every phrase.
    kinds = [*(_kind(label) for label, _, _ in phrases), ""]
    owners, parents = [-1] * len(tags), []
    for node, (_, start, end) in enumerate(phrases):
        parents.append(owners[start])
        owners[start:end] = [node] * (end - start)
    last_word = {owner: i for i, owner in enumerate(owners) if tags[i] not in _NEVER_AT_EDGE}
    # An auxiliary's phrase runs on into that of its verb.
    for node in range(len(phrases) - 1, -1, -1):
        parent, start = parents[node], phrases[node][1]
        if kinds[node] == kinds[parent] == "VP":
            last_word[parent] = max(last_word.get(parent, -1), start)
    hosts: list[int] = []
    for node, parent in enumerate(parents):
        kind, above = kinds[node], kinds[parent]
        is_modifier = last_word.get(parent, -1) >= phrases[node][2]
        melts = (
            kind == above == "VP"
            or (kind in _NOMINALS and above in ("NP", "ADJP", *_NOMINALS))
            or (is_modifier and kind in _MODIFIERS.get("NP" if above in _NOMINALS else above, ()))
        )
        hosts.append(hosts[parent] if melts else node)
    hosts.append(-1)
    chunks = []
    start = 0
    for end in range(1, len(tags) + 1):
        host = hosts[owners[start]]
        is_conjunct = end < len(tags) and kinds[host] == "VP" and tags[end] in ("CC", ",")
        if end == len(tags) or hosts[owners[end]] != host or is_conjunct:
            chunks += _trimmed(kinds[host], start, end, tags)
            start = end
    return chunks


def _trimmed(kind: str, start: int, end: int, tags: Sequence[str]) -> list[Phrase]:
    while kind != "CONJP" and start < end and tags[start] in _NEVER_AT_EDGE:
        start += 1
    while start < end and tags[end - 1] in _NEVER_AT_EDGE:
        end -= 1
    if kind in _NOMINALS:
        kind = "NP"
    elif kind in ("SQ", "SINV") and start < end and tags[start].startswith(("VB", "MD")):
        kind = "VP"
    return [(kind, start, end)] if start < end and kind in _CHUNKS else []


@lru_cache(maxsize=1024)
def _kind(label: str) -> str:
    return category(label).removeprefix("WH")
