"""What a phrase is about: its entity, and a short term to count it by."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from spacy.tokens import Span

from . import lexicon as lex
from .conjuncts import Phrases

# Nouns that name a side, an amount or a fate of their complement, and so stand for it.
_TRANSPARENT = lex.inflected(
    "knockdown knockout silencing depletion deletion ablation loss lack absence presence "
    "deficiency overexpression expression coexpression level amount concentration dose dosage "
    "activity function activation inactivation inhibition suppression repression induction "
    "stimulation blockade regulation upregulation downregulation production secretion release "
    "synthesis degradation cleavage accumulation transcription translation translocation "
    "localization stability binding signaling signalling mutation mutant variant amplification "
    "increase decrease reduction administration addition application injection infusion treatment "
    "pretreatment therapy exposure use intake gene protein mrna transcript molecule isoform form "
    "number growth proliferation development progression risk incidence all some most none many "
    "each both either neither one two three several majority"
)
_LINKS = {
    **dict.fromkeys(("treatment", "pretreatment", "therapy", "stimulation"), "with"),
    **dict.fromkeys(("mutation", "mutations", "increase", "decrease", "reduction"), "in"),
    "exposure": "to",
}
# The classes of spaCy's English models, which call a gene an ORG. Any other entity is preferred.
_GENERAL = lex.listed("PERSON NORP FAC ORG GPE LOC PRODUCT EVENT WORK_OF_ART LAW LANGUAGE")
_AMOUNTS = lex.listed("DATE TIME PERCENT MONEY QUANTITY ORDINAL CARDINAL")
_SUBJECT_FORMS = {"me": "I", "i": "I", "us": "we", "him": "he", "her": "she", "them": "they"}
_SUBJECT_FORMS |= {"my": "I", "our": "we", "his": "he", "their": "they", "its": "it", "your": "you"}
_SUBJECT_FORMS["'s"] = "we"  # of "let's"
_PARTITIVES = lex.listed(
    "all some most none many each both either neither one several any much percent % half majority "
    "number lot lots thousands millions hundreds dozens two three"
)


class Topic(NamedTuple):
    entity: Span | None
    cue: int | None = None  # as in "expression of MDM2 but not BAX"


def topics(phrases: Phrases, phrase: range, preferred: Collection[str]) -> list[Topic]:
    """One for "knockdown of TP53", two for "knockdown of TP53 and MDM2", and never none."""
    if not phrases.entities or phrases.is_clause(phrase):
        return [Topic(None)]
    return list(_topics(phrases, phrase, preferred)) or [Topic(None)]


def term(phrases: Phrases, phrase: range, entity: Span | None) -> str | None:
    """The entity's text, or the phrase from its determiner to its head. None for a clause."""
    words = phrases.words
    if entity is not None:
        return words.text(words.positions(entity))
    if phrases.is_clause(phrase):
        return None
    core = phrases.core(phrase)
    while words[core.stop] == "of" and core.stop + 1 in phrase and words[core[-1]] in _PARTITIVES:
        phrase = range(core.stop + 1, phrase.stop)
        core = phrases.core(phrase)
    while len(core) > 1 and (words[core[0]] in lex.DETERMINERS or words.is_punctuation(core[0])):
        core = core[1:]
    while len(core) > 1 and words[core[-1]] in lex.QUOTES | {"'s"}:
        core = core[:-1]
    core = words.trimmed(core) or core
    text = words.text(core)
    if len(core) == 1 and words[core[0]] in _SUBJECT_FORMS:
        return _SUBJECT_FORMS[words[core[0]]]
    # A sentence's first capital is dropped where the word is plainly no name.
    is_common = words[core[0]] in lex.PRONOUNS | lex.DETERMINERS if core else False
    return text.lower() if is_common else text


def _topics(phrases: Phrases, phrase: range, preferred: Collection[str]) -> Iterator[Topic]:
    words = phrases.words
    core = phrases.core(phrase)
    head = next(
        (i for i in reversed(core) if not words.is_punctuation(i) and words[i] != "'s"), None
    )
    if head is None:
        return
    entity = _covering(phrases, head, preferred)
    if entity is not None and entity.label_ not in _AMOUNTS:
        yield Topic(entity)
        return
    noun = words.lower[head]
    if noun in _TRANSPARENT or noun.endswith(("ylation", "ination")) or entity is not None:
        before = words.trimmed(range(core.start, head - 2 * words.is_hyphen(head - 1)))
        is_linked = words[core.stop] in ("of", _LINKS.get(noun)) and core.stop + 1 in phrase
        # In "AMPK phosphorylation of ULK1", it is the phrase after the noun that counts.
        for inner in (range(core.stop + 1, phrase.stop) if is_linked else None, before):
            if inner and (found := list(_listed(phrases, inner, preferred))):
                yield from found
                return
    # "The kinase (AMPK)", and "the kinase, AMPK"
    if words[core.stop] in lex.OPENING_BRACKETS and words[core.stop + 2] in lex.CLOSING_BRACKETS:
        entity = entity or _covering(phrases, core.stop + 1, preferred)
    if entity is not None:
        yield Topic(entity)


def _listed(phrases: Phrases, phrase: range, preferred: Collection[str]) -> Iterator[Topic]:
    for member in phrases.conjuncts(phrase, phrase.start):
        for topic in _topics(phrases, member.words, preferred):
            yield topic if member.cue is None else topic._replace(cue=member.cue)


def _covering(phrases: Phrases, position: int, preferred: Collection[str]) -> Span | None:
    """Of the entities over a word, the longest of the most telling class."""
    return max(
        (entity for extent, entity in phrases.entities if position in extent),
        key=lambda entity: (
            entity.label_.casefold() in preferred,
            entity.label_ not in _GENERAL | _AMOUNTS,
            len(entity),
        ),
        default=None,
    )
