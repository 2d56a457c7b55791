"""The senses that words can have, and the numbered roles of each."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import srsly

from ..kernels.decoders.joint_factors import N_NUMBERS
from ..kernels.linear.hashing import ABSENT
from ..kernels.structures.candidates import sense_candidates
from ..learning.lexicon import index_keys
from ..learning.tokens import hash_text, hash_texts
from ..syntax.inflection import regular_stems
from ..syntax.words import Sentences, plain
from ..text.clean_tokens import HAS_HYPHEN
from ..text.hyphens import closed_up

FORMAT_VERSION = 1
_TRUSTED_COUNT = 4
_ALL_NUMBERS = (1 << N_NUMBERS) - 1
_NUMBERED_ROLE = re.compile(r"(?:[RC]-)?ARG([0-6])(?!\d)")


def role_number(role: str) -> int:
    """2 for ARG2, R-ARG2 and C-ARG2; -1 for a role without a number."""
    match = _NUMBERED_ROLE.match(role)
    return int(match[1]) if match else -1


def read_rolesets_file(path: Path | None) -> dict[str, Any]:
    """The rolesets of a JSON file in the format that docs/training.md gives, by sense."""
    if path is None:
        return {}
    data = srsly.read_json(path)
    if data.get("format", FORMAT_VERSION) > FORMAT_VERSION:
        raise ValueError(f"{path} is in a newer format. Upgrade spacy-srl-ner.")
    if "rolesets" not in data:
        raise ValueError(f"{path} has no 'rolesets' key, so it is no inventory of senses.")
    return data["rolesets"]


class SenseCandidates(NamedTuple):
    senses: np.ndarray  # indices into the inventory; -1 is the unknown lemma's LEMMA.01
    offsets: np.ndarray  # where each predicate's begin
    alias: np.ndarray  # how the sense was found: the alias's parts of speech, and by word or lemma
    particle: np.ndarray  # the token of the alias's second word, or -1


class Inventory:
    """Arrays by sense. Each has one more row at its end, for the unknown lemma's sense."""

    def __init__(self, state: dict[str, Any]):
        self.names: list[str] = state["sense_names"]
        self.aliases: np.ndarray = state["sense_aliases"]  # as `sense_candidates` reads them
        self.keys: np.ndarray = state["sense_keys"]  # SENSE_KEYS
        self.numbers: np.ndarray = state["sense_numbers"]  # a bit for each role number
        self.meanings: np.ndarray = state["sense_meanings"]  # function tag and VerbNet role
        self._first_words = index_keys(self.aliases[0])
        self._most_aliases = int(np.unique(self.aliases[0], return_counts=True)[1].max(initial=0))
        self.suffixes = hash_texts(name.rpartition(".")[2] for name in [*self.names, "01"])

    @cached_property
    def index(self) -> dict[str, int]:
        return {name: i for i, name in enumerate(self.names)}

    @cached_property
    def _listed(self) -> set[int]:
        return set(self.aliases[0].tolist())

    def get_state(self) -> dict[str, Any]:
        arrays = ("names", "aliases", "keys", "numbers", "meanings")
        return {f"sense_{name}": getattr(self, name) for name in arrays}

    @classmethod
    def build(
        cls, rolesets: dict[str, Any], seen: Iterable[tuple[str, str, Iterable[str]]]
    ) -> "Inventory":
        """Join the frame files' rolesets with each (lemma, sense, roles) of the training data."""
        aliases: defaultdict[tuple[str, str], dict[tuple[str, ...], set[str]]] = defaultdict(dict)
        numbers: defaultdict[str, int] = defaultdict(int)
        for sense, roleset in rolesets.items():
            numbers[sense] = sum(1 << int(number) for number in roleset["roles"])
            for text, pos in roleset["aliases"]:
                first, *rest = plain(text).split("_")
                aliases[first, sense].setdefault(tuple(rest[:2]), set()).add(pos)
        listed = {first for first, _ in aliases}
        unlisted: Counter[tuple[str, str]] = Counter()
        for lemma, sense, roles in seen:
            numbers[sense] |= sum({1 << n for n in map(role_number, roles) if n >= 0})
            if sense not in rolesets:
                numbers[sense] = _ALL_NUMBERS
            if (lemma, sense) not in aliases:
                unlisted[lemma, sense] += 1
        # A rare pairing that the frame files lack is mostly a slip of the writer or the tagger.
        for (lemma, sense), count in unlisted.items():
            if count >= _TRUSTED_COUNT or lemma not in listed or sense not in rolesets:
                aliases[lemma, sense][()] = {"seen"}
        names = sorted(numbers)
        index = {name: i for i, name in enumerate(names)}
        rows = sorted(
            [hash_text(first), index[sense], hash_text(" ".join(sorted(pos)))]
            + [*map(hash_text, rest), ABSENT, ABSENT][:2]
            for (first, sense), endings in aliases.items()
            for rest, pos in endings.items()
        )
        described = [rolesets.get(name, {}) for name in names]
        keys = [_keys(name, roleset) for name, roleset in zip(names, described, strict=True)]
        return cls(
            {
                "sense_names": names,
                "sense_aliases": np.array(rows, dtype=np.uint32).reshape(-1, 5).T.copy(),
                "sense_keys": np.array([*keys, _keys("unknown", {})], dtype=np.uint32),
                "sense_numbers": np.array([*map(numbers.get, names), _ALL_NUMBERS], dtype=np.int64),
                "sense_meanings": _meanings([*described, {}]),
            }
        )

    def extended(self, uses: Iterable[tuple[int | None, str, Iterable[str]]]) -> "Inventory":
        """A copy in which each sense takes these roles, and is open to the lemma of this hash."""
        names, index = list(self.names), dict(self.index)
        numbers, rows = self.numbers[:-1].tolist(), set()
        for lemma, sense, roles in uses:
            if sense not in index:
                index[sense] = len(names)
                names.append(sense)
                numbers.append(_ALL_NUMBERS)
            numbers[index[sense]] |= sum({1 << n for n in map(role_number, roles) if n >= 0})
            if lemma is not None:
                rows.add((lemma, index[sense], hash_text("seen"), ABSENT, ABSENT))
        new = names[len(self.names) :]
        aliases = np.hstack([self.aliases, np.array(sorted(rows), np.uint32).reshape(-1, 5).T])
        keys = np.array([_keys(name, {}) for name in new], np.uint32).reshape(
            -1, self.keys.shape[1]
        )
        return Inventory(
            {
                "sense_names": names,
                "sense_aliases": aliases.take(np.argsort(aliases[0], kind="stable"), axis=1),
                "sense_keys": np.concatenate([self.keys[:-1], keys, self.keys[-1:]]),
                "sense_numbers": np.array([*numbers, _ALL_NUMBERS], dtype=np.int64),
                "sense_meanings": np.concatenate([self.meanings, _meanings([{}] * len(new))]),
            }
        )

    def candidates(self, tokens: Sentences, predicates: np.ndarray) -> SenseCandidates:
        """The senses that each predicate may have. The tokens need their words and lemmas."""
        columns = tokens.columns
        lemmas = columns["lemma"]
        is_doubtful = tokens.is_respelt[predicates] | (tokens.cues[predicates] & HAS_HYPHEN != 0)
        if is_doubtful.any():
            lemmas = lemmas.copy()
            for token in predicates[is_doubtful].tolist():
                keys = map(hash_text, _spellings(tokens.lemma_text(token)))
                lemmas[token] = next(filter(self._listed.__contains__, keys), lemmas[token])
        rows, offsets = sense_candidates(
            self.aliases,
            self._first_words,
            self._most_aliases,
            predicates,
            columns["word"],
            lemmas,
            tokens.sentence_of,
        )
        senses, kinds, particle = rows.T
        return SenseCandidates(senses, offsets, kinds, particle)

    def name(self, sense: int, tokens: Sentences, predicate: int) -> str:
        return self.names[sense] if sense >= 0 else f"{tokens.lemma_text(predicate)}.01"


def _spellings(lemma: str) -> Iterator[str]:
    """What the frame files may list a word of several parts under, best first: itself, or else its
    stem. A host's lemmatizer may have left such a word inflected."""
    stem = lemma.rpartition("-")[2]
    yield from (closed_up(lemma), lemma)
    for form in (closed_up(lemma), stem):
        yield form
        yield from regular_stems(form)


def _keys(sense: str, roleset: dict[str, Any]) -> list[int]:
    roles = " ".join(n + role["function"] for n, role in sorted(roleset.get("roles", {}).items()))
    verbnet = roleset.get("verbnet")
    return [
        hash_text("any"),
        hash_text(sense),
        hash_text(roles),
        hash_text(verbnet) if verbnet else ABSENT,
    ]


def _meanings(rolesets: list[dict[str, Any]]) -> np.ndarray:
    """Roles that mean the same in different rolesets get the same class numbers."""
    classes: dict[tuple[str, str], int] = {}
    meanings = np.full((len(rolesets), N_NUMBERS, 2), -1, dtype=np.int16)
    for row, roleset in zip(meanings, rolesets, strict=True):
        for number, role in roleset.get("roles", {}).items():
            for k, kind in enumerate(("function", "verbnet")):
                if role.get(kind):
                    row[int(number), k] = classes.setdefault((kind, role[kind]), len(classes))
    return meanings
