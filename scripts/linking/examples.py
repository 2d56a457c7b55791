"""What the ranker learns from: each question of the corpora, with its candidates and the right one.

The index holds the names of training, so a Doc's own are taken out while its candidates are found.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from string import ascii_lowercase
from typing import NamedTuple

import numpy as np
from spacy.tokens import Doc

from spacy_srl_ner.annotations.entities import ID_SEPARATOR
from spacy_srl_ner.kernels.linking.search import HIDDEN, LEARNED, MOST_DOCUMENTS
from spacy_srl_ner.linking.entries import CHEMICAL, DISEASE, GENE, OTHER, SPECIES, VARIANT, Usage
from spacy_srl_ner.linking.linker import Batch, Linker, Placed
from spacy_srl_ner.linking.mentions import Mention, Reading, read_mentions, with_long_forms
from spacy_srl_ner.linking.spelling import as_names, fold
from spacy_srl_ner.linking.vocabulary import Vocabulary

from .corpora import CORPUS, KEY

# An example is as the corpus has it, or in no vocabulary, or as in a user's vocabulary.
REAL, UNLISTED, UNTAUGHT = range(3)

_INVENTING = 0.5  # the share of Docs whose names are also garbled


class Annotated(NamedTuple):
    doc: Doc
    mentions: list[Mention]
    gold: list[str | None]  # "" for no concept, and None where a recogniser found the mention


class Example(NamedTuple):
    doc: int
    corpus: str
    kind: str
    purpose: int
    text: str
    n_mentions: int
    gold: str
    ids: list[str]  # of the candidates
    features: np.ndarray


class Taught(NamedTuple):
    """What one Doc adds to a vocabulary."""

    names: dict[tuple[int, str], str]  # a spelling, by its key and its identifier
    concepts: set[str]


def annotated(doc: Doc, found: Sequence[Mention], successors: Mapping[str, str]) -> Annotated:
    """The gold entities, and the species that were `found` where the corpus marks none."""
    pairs: list[tuple[Mention, str | None]] = [
        (
            Mention(span.start, span.end, span.label_, span.text),
            ID_SEPARATOR.join(sorted({successors.get(i, i) for i in span.kb_id_.split(",")})),
        )
        for span in doc.spans[KEY]
    ]
    pairs = sorted([*pairs, *((mention, None) for mention in found)], key=lambda pair: pair[0][:2])
    mentions = with_long_forms([doc], [[mention for mention, _ in pairs]])[0]
    return Annotated(doc, mentions, [gold for _, gold in pairs])


def taught_by(own: Annotated) -> dict[str, Taught]:
    found: dict[str, list[tuple[str, str]]] = defaultdict(list)
    readings = read_mentions(own.doc, own.mentions)
    for mention, reading, gold in zip(own.mentions, readings, own.gold, strict=True):
        if gold and mention.label != VARIANT:
            found[mention.label] += [(fold(mention.text), gold), (fold(reading.full), gold)]
    taught = {}
    for kind, pairs in found.items():
        keys = as_names([name for name, _ in pairs]).keys.tolist()
        names = {(key, gold): name for key, (name, gold) in zip(keys, pairs, strict=True)}
        taught[kind] = Taught(names, {gold for _, gold in pairs})
    return taught


def count_usage(docs: Sequence[Annotated]) -> dict[str, Usage]:
    names: dict[str, Counter[tuple[int, str]]] = defaultdict(Counter)
    concepts: dict[str, Counter[str]] = defaultdict(Counter)
    spelt = {}
    for own in docs:
        for kind, taught in taught_by(own).items():
            names[kind].update(taught.names.keys())
            concepts[kind].update(taught.concepts)
            spelt.update({key: name for (key, _), name in taught.names.items()})
    return {
        kind: Usage({(spelt[key], gold): n for (key, gold), n in own.items()}, concepts[kind])
        for kind, own in names.items()
    }


class Forgetful:
    """A vocabulary from which a Doc's names, or a concept, can be taken for a while."""

    def __init__(self, source: Vocabulary, *, is_untaught: bool = False):
        keys, traits = source.arrays.keys, source.arrays.traits
        self._rows, self._uses, self._keys = keys.rows.copy(), keys.uses.copy(), keys
        if is_untaught:
            self._uses[:] = 0
            self._rows[self._rows >> 5 & 7 == LEARNED] &= ~np.uint32(MOST_DOCUMENTS)
            traits = traits._replace(packed=traits.packed & 31)
        own = keys._replace(rows=self._rows.view(), uses=self._uses.view())
        arrays = source.arrays._replace(keys=own, traits=traits)
        kind = OTHER if is_untaught else source.kind
        self.vocabulary = Vocabulary(kind, source.origins, source.organisms, arrays)
        self.numbers = {source.records.at(n).id: n for n in np.flatnonzero(keys.uses).tolist()}

    def _learned_row(self, key: int, concept: int) -> Iterator[int]:
        buckets, checks = self._keys.buckets, self._keys.checks
        bucket = key >> 32 & len(buckets) - 2
        for row in range(buckets[bucket], buckets[bucket + 1]):
            if checks[row] == key & 0xFFFFFFFF and self._rows[row] >> 5 == concept << 3 | LEARNED:
                yield row

    @contextmanager
    def without(self, taught: Taught, *, hiding: random.Random | None = None) -> Iterator[set[str]]:
        """Gives the concepts that are hidden: half of those that no other Doc has."""
        known = sorted(taught.concepts & self.numbers.keys())
        concepts = [self.numbers[gold] for gold in known]
        names = ((key, self.numbers[gold]) for key, gold in taught.names if gold in self.numbers)
        rows = [row for name in names for row in self._learned_row(*name)]
        before = self._rows[rows], self._uses[concepts]
        self._rows[rows] -= before[0] & MOST_DOCUMENTS > 0
        self._uses[concepts] -= before[1] > 0
        rare = [g for g in known if self._keys.uses[self.numbers[g]] == 1 and ID_SEPARATOR not in g]
        hidden = {gold for gold in rare if hiding and hiding.random() < 0.5}
        self._uses[[self.numbers[gold] for gold in hidden]] = HIDDEN
        yield hidden
        self._rows[rows], self._uses[concepts] = before


def list_examples(linkers: Sequence[Linker], docs: Sequence[Annotated]) -> Iterator[Example]:
    """Each Doc has a linker whose cues have not seen it."""
    vocabularies = {kind: own for kind, own in linkers[0].vocabularies.items() if own}
    full = {kind: Forgetful(own) for kind, own in vocabularies.items()}
    untaught = {
        kind: Forgetful(vocabularies[kind], is_untaught=True) for kind in (DISEASE, CHEMICAL)
    }
    rng = random.Random(0)
    for number, (linker, own) in enumerate(zip(linkers, docs, strict=True)):
        taught = taught_by(own)
        batch = Batch(linker, [own.doc], [own.mentions])
        for kind, placed in batch.by_vocabulary():
            runs = [(full[kind], REAL, None), (full[kind], UNLISTED, rng)]
            if kind in untaught:
                runs += [(untaught[kind], UNTAUGHT, rng)]
            for source, purpose, hiding in runs:
                with source.without(taught.get(kind, Taught({}, set())), hiding=hiding) as hidden:
                    if hidden or purpose != UNLISTED:
                        for example in _ask(batch, source.vocabulary, placed, own, number):
                            if example.gold in hidden:
                                yield example._replace(purpose=purpose, gold="")
                            elif purpose != UNLISTED:
                                yield example._replace(purpose=purpose)
            if rng.random() < _INVENTING:
                invented = [
                    each._replace(reading=_garbled(each.reading.full, rng)) for each in placed
                ]
                some = list(
                    {each.mention.text: each for each in invented if each.reading.full}.values()
                )
                source = rng.choice([source for source, *_ in runs])
                for example in _ask(batch, source.vocabulary, some, own, number) if some else ():
                    yield example._replace(purpose=UNLISTED, gold="", n_mentions=1)
            if kind == SPECIES:
                species = vocabularies[kind]
                batch.answer(species, placed, batch.inquire(species, placed), 0.0)


def _garbled(name: str, rng: random.Random) -> Reading:
    """A name that no vocabulary has: its longest word but the last keeps only its ending."""
    words = name.split()
    longest = max(words[:-1] or words, key=len)
    if len(longest) < 6:
        return Reading("")
    stem = "".join(rng.choices(ascii_lowercase, k=len(longest) * 2 // 3))
    return Reading(name.replace(longest, stem + longest[len(stem) :]))


def _ask(
    batch: Batch, vocabulary: Vocabulary, placed: Sequence[Placed], own: Annotated, number: int
) -> Iterator[Example]:
    asked, _, (offsets, concepts, features) = batch.inquire(vocabulary, placed)
    golds = Counter((q, own.gold[each.number]) for q, each in zip(asked, placed, strict=True))
    for (question, gold), count in golds.items():
        # Any other identifier that the vocabulary lacks is a retired one, and teaches nothing.
        may_be_missing = not gold or vocabulary.kind == GENE or ID_SEPARATOR in gold
        if gold is not None and (may_be_missing or vocabulary.records.named(gold)):
            rows, each = slice(*offsets[question : question + 2]), placed[asked.index(question)]
            ids = [vocabulary.records.at(concept).id for concept in concepts[rows].tolist()]
            about = number, own.doc.user_data[CORPUS], each.mention.label, REAL, each.reading.full
            yield Example(*about, count, gold, ids, features[rows].astype(np.float16))
