"""Lemmas from a word and its tag."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from os.path import commonprefix
from typing import Any

from .inflection import INFLECTED_TAGS, verb_lemma

_LONGEST_ENDING = 5
_TRUSTED_COUNT = 3

Rewrites = tuple[tuple[int, str], ...]


class Lemmatizer:
    """Rewrites the end of a word as training words with the same tag and ending did.

    A rewrite that gives a known lemma is preferred, and words that the rules get wrong are listed.
    With `verbs`, which older weights lack, English spelling comes first for the Penn tags of
    inflected verbs, and a hyphenated word is inflected in its last part.
    """

    def __init__(
        self,
        rules: dict[str, list[tuple[int, str]]],
        exceptions: dict[str, str],
        known: Iterable[str],
        cased_tags: Iterable[str],
        verbs: Iterable[str] | None = None,
    ):
        # "tag ending" to (letters to cut, letters to add), commonest first. As lists, they would
        # be a third of all that the garbage collector has to search.
        shared: dict[Rewrites, Rewrites] = {}
        self.rules = {
            key: shared.setdefault(own := tuple((cut, added) for cut, added in rewrites), own)
            for key, rewrites in rules.items()
        }
        self.exceptions = exceptions  # "tag word" to lemma
        self.known = set(known)
        self.cased_tags = set(cased_tags)  # the lemmas of these keep the word's capitals
        self.verbs = None if verbs is None else set(verbs)
        self._by_tag: defaultdict[str, dict[str, Rewrites]] = defaultdict(dict)
        # By tag: the last two letters, or fewer, of the endings that any rule changes.
        self._rewritten: defaultdict[str, set[str]] = defaultdict(set)
        for key, rewrites in self.rules.items():
            tag, _, ending = key.partition(" ")
            self._by_tag[tag][ending] = rewrites
            if rewrites != ((0, ""),):
                self._rewritten[tag].add(ending[-2:])

    @classmethod
    def train(
        cls, triples: Counter[tuple[str, str, str]], extra: Iterable[str], verbs: Iterable[str] = ()
    ) -> "Lemmatizer":
        """Learn from counts of (word, tag, lemma). `extra` are further lemmas known to exist, and
        `verbs` those of them that are verbs."""
        lemmas: defaultdict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        keeps_case: Counter[str] = Counter()
        for (word, tag, lemma), count in triples.items():
            lemmas[word.lower(), tag][lemma] += count
            if not word.islower():
                keeps_case[tag] += 1 if lemma != lemma.lower() else -1
        usual = {key: counts.most_common(1)[0][0] for key, counts in lemmas.items()}
        rewrites: defaultdict[str, Counter[tuple[int, str]]] = defaultdict(Counter)
        for (word, tag), lemma in usual.items():
            shared = len(commonprefix([word, lemma.lower()]))
            cut = len(word) - shared
            # Undoing a doubled letter must see both: "pped" says so, and "ped" does not.
            is_doubled = cut > 0 and word[shared] == word[shared - 1]
            for size in range(cut + is_doubled, min(len(word), _LONGEST_ENDING) + 1):
                rewrites[f"{tag} {word[len(word) - size :]}"][cut, lemma.lower()[shared:]] += 1
        # A rewrite seen once is an irregular form or a typing error.
        rules = {k: [r for r, n in c.most_common(3) if n > 1] for k, c in rewrites.items()}
        self = cls(
            {key: found for key, found in rules.items() if found},
            {},
            {lemma.lower() for lemma in usual.values()} | set(extra),
            [tag for tag, votes in keeps_case.items() if votes > 0],
            {*verbs, *(lemma for (_, tag), lemma in usual.items() if tag in INFLECTED_TAGS)},
        )
        self.exceptions = {
            f"{tag} {word}": lemma
            for (word, tag), lemma in usual.items()
            if self(word, tag) != (lemma.lower() if tag in self.cased_tags else lemma)
            # A treebank gives a mistyped "leaned" the lemma "learn".
            and not (lemmas[word, tag][lemma] < _TRUSTED_COUNT and self._verb(word, tag))
        }
        return self

    def __call__(self, word: str, tag: str) -> str:
        lower = word.lower()
        if listed := self.exceptions.get(f"{tag} {lower}"):
            return listed
        if self.verbs is not None and "-" in word:
            first, hyphen, last = word.rpartition("-")
            if first and last.isalpha():
                return (
                    (first if tag in self.cased_tags else first.lower()) + hyphen + self(last, tag)
                )
        return self._verb(lower, tag) or self._rewrite(word, tag)

    def _verb(self, word: str, tag: str) -> str | None:
        return verb_lemma(word, tag, self.verbs) if self.verbs and tag in INFLECTED_TAGS else None

    def _rewrite(self, word: str, tag: str) -> str:
        lower = word.lower()
        stem = word if tag in self.cased_tags else lower
        if self._rewritten[tag].isdisjoint((lower[-2:], lower[-1:], "")):
            return stem
        rules, first = self._by_tag[tag], None
        for start in range(max(len(lower) - _LONGEST_ENDING, 0), len(lower) + 1):
            for cut, added in rules.get(lower[start:], ()):
                # An unchanged word proves little: "building" is a lemma, but not that of a verb.
                if cut < len(stem) and (first is None or cut or added):
                    guess = stem[: len(stem) - cut] + added
                    if guess.lower() in self.known and (first is None or guess != stem):
                        return guess
                    first = first or guess
        return first or stem

    def to_dict(self) -> dict[str, Any]:
        return {
            "rules": self.rules,
            "exceptions": self.exceptions,
            "known": sorted(self.known),
            "cased_tags": sorted(self.cased_tags),
            **({} if self.verbs is None else {"verbs": sorted(self.verbs)}),
        }
