"""Names out of GUM's and LitBank's mentions, which are whole noun phrases."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from spacy_srl_ner.formats.corpora.conllu import read_conllu
from spacy_srl_ner.formats.corpora.sentence import Sentence

from .marked import (
    ARTICLES,
    JOINERS,
    LOC,
    ORG,
    PERSON,
    POSSESSIVES,
    UNKNOWN,
    Name,
    sentence_of,
    unknown_capitals,
)

_GUM_CLASSES = {"person": PERSON, "organization": ORG, "place": LOC}
_LITBANK_CLASSES = {"PER": PERSON, "ORG": ORG, "GPE": LOC, "LOC": LOC, "FAC": LOC}
_ENTITY_TYPE = re.compile(r"\((\d+)-([a-z]+)-")
_TITLE = "nmod:desc"
# GUM has those of office. These are the titles of the novels.
_OLD_TITLES = "Miss Sir Lord Captain Colonel Master Aunt Uncle Madame Monsieur Mrs Squire Major"


def titles_of(gum: Sequence[Sentence]) -> set[str]:
    """What stands before a person's name and is no part of it."""
    found = {
        word
        for s in gum
        for i, (word, dep, head) in enumerate(
            zip(s.words, s.deps or (), s.heads or (), strict=True)
        )
        if dep == _TITLE and head > i and word.istitle()
    }
    return found - {"St", "St.", "Saint", "Dean", "Earl"} | set(_OLD_TITLES.split())


def _name_words(words: Sequence[str], head: int, start: int, end: int) -> tuple[int, int]:
    """The capitals around a mention's head, and the joiners between them."""

    def reach(step: int, stop: int) -> int:
        edge = head
        for i in range(head + step, stop, step):
            if words[i][0].isupper() and words[i].lower() not in ARTICLES:
                edge = i
            elif words[i] not in JOINERS or (step < 0 and words[i] in POSSESSIVES):
                break
        return edge

    return reach(-1, start - 1), reach(1, end) + 1


def _gum_names(sentence: Sentence, mentions: list[Name]) -> list[Name]:
    words, heads, deps, tags = sentence.words, sentence.heads, sentence.deps, sentence.tags
    assert heads and deps and tags
    spans: list[Name] = []  # names, and proper nouns that are none
    for kind, start, end in sorted(mentions, key=lambda mention: mention[1] - mention[2]):
        head = next(i for i in range(start, end) if heads[i] == i or not start <= heads[i] < end)
        label = _GUM_CLASSES.get(kind, "")
        parts = [i for i in range(start, end) if heads[i] == head != i]
        if not tags[head].startswith("NNP") or any(deps[i] == "conj" for i in parts):
            continue
        if label == PERSON:
            start, end = head, max([head, *(i for i in parts if deps[i] == "flat")]) + 1
            is_office = any(deps[i] in ("det", "amod", "compound", "nmod") for i in parts)
            is_office |= tags[head] == "NNPS" or deps[head] == _TITLE
            label = UNKNOWN if is_office and end - start == 1 else label
        else:
            start, end = _name_words(words, head, start, end)
        if not any(a < end and start < b for _, a, b in spans):
            spans.append((label, start, end))
    is_open = [t.startswith("NNP") and d != _TITLE for t, d in zip(tags, deps, strict=True)]
    return [span for span in spans if span[0]] + unknown_capitals(words, spans, is_open)


def read_gum(folder: Path) -> Iterator[Sentence]:
    """With their tags and trees, which follow EWT's rules. Their frames are unknown."""
    for path in sorted(folder.glob("*.conllu")):
        types = dict(_ENTITY_TYPE.findall(path.read_text(encoding="utf-8")))
        for sentence in read_conllu(path):
            mentions = [
                (types[entity], start, end) for entity, start, end in sentence.mentions or ()
            ]
            names = _gum_names(sentence, mentions)
            yield replace(sentence, entities=names, morphs=None, is_partial=True)


def read_litbank(folder: Path, titles: set[str]) -> Iterator[Sentence]:
    for path in sorted(folder.glob("*.ann")):
        rows = [line.split("\t") for line in path.read_text(encoding="utf-8").splitlines()]
        proper = [r for r in rows if r[0] == "MENTION" and r[8] == "PROP" and r[2] == r[4]]
        lines = path.with_suffix(".txt").read_text(encoding="utf-8").splitlines()
        for number, words in enumerate(map(str.split, lines)):
            own = [(r[7], int(r[3]), int(r[5]) + 1) for r in proper if int(r[2]) == number]
            if words:
                yield sentence_of(words, _litbank_names(words, own, titles))


def _litbank_names(words: list[str], mentions: list[Name], titles: set[str]) -> list[Name]:
    names: list[Name] = []
    for kind, start, end in sorted(mentions, key=lambda mention: mention[1] - mention[2]):
        label = _LITBANK_CLASSES.get(kind)
        if not label or any(a < end and start < b for _, a, b in names):
            continue
        if words[start].lower() in ARTICLES and end - start > 1:
            # "the Judge" and "the Woodhouses"
            start, label = start + 1, UNKNOWN if label == PERSON else label
        while label == PERSON and end - start > 1 and words[start] in titles:
            start += 1
        is_plain = all(
            w[0].isupper() or (label != PERSON and w in JOINERS) for w in words[start:end]
        )
        names.append((label if is_plain and words[start] not in titles else UNKNOWN, start, end))
    return names
