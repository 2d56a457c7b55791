"""Transformation-based labeling of words (Higgins 2004).

Only an argument's first word carries its role. The others are a plain I, so that one rule can
rename a whole argument.

Words start with tags that follow from their noun chunks, and learned rules correct them in order.
Last, an adjunct whose words had only one role in training gets that role. The paper gives each
family's size and features but not its members, so the 130 templates are a reconstruction.
"""

import zlib
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ...kernels.linear.hashing import ABSENT
from ...kernels.linear.transformations import (
    ARG0,
    ARG1,
    INSIDE,
    LABEL_ATOMS,
    OUTSIDE,
    VERB,
    Sequences,
)
from ...learning.tokens import hash_text
from ...learning.transformations import Evidence, Rules, learn_rules, set_labels
from ...syntax.shallow import PhraseSentences
from ...syntax.words import is_any
from .. import senses
from ..phrase_pipe import NO_ROLE, Arguments, PhraseSrl
from ..settings import Setting
from .tbl_features import FAMILIES, WORD_ATOMS, WordFeatures
from .units import WordItems, list_words, tagged_runs

ATOMS = (*LABEL_ATOMS, *WORD_ATOMS)
_STARTING_ROLES = ["ARG0", "ARG1"]
_ROLE_SHIFT = ARG0 - 1  # from an index into `roles` to the label that opens it


class TblSrl(PhraseSrl):
    """Learned rules that rewrite the labels of words, one after another.

    Reads tags, chunks, clauses and the predicates of doc._.frames. Writes the frames with senses
    and arguments. Takes `settings`, which replace any of `default_settings`. It is chunk_srl with
    `method` "tbl".
    """

    kind = "chunk_srl (tbl)"
    default_templates = {"senses": senses.TEMPLATES}
    default_settings = {
        "families": Setting(tuple(FAMILIES), choices=tuple(FAMILIES)),
        "min_gain": Setting(5, least=1),
        "max_rules": Setting(10_000),
        "rarest_role": Setting(0.0002),
    }
    rules: Sequence[str] = ()  # in the order in which they apply, for people to read

    def fit(self, tokens: PhraseSentences, predicates: np.ndarray, gold: Arguments) -> None:
        self.choose_roles(gold.roles)
        others = [role for role in self.labels if role not in _STARTING_ROLES]
        self.roles = [NO_ROLE, *_STARTING_ROLES, *others]
        features, items = WordFeatures(tokens), list_words(tokens, predicates)
        sequences = _start(features, items)
        labels = self.role_labels(gold.roles)
        known = gold.take(labels > 0)
        right = np.where(items.arguments(known) >= 0, INSIDE, OUTSIDE)
        right[items.items(known.owners, known.starts)] = labels[labels > 0] + _ROLE_SHIFT
        right[items.centres] = VERB
        templates = [
            [ATOMS.index(atom) for atom in ["label", *text.split()]]
            for family, texts in FAMILIES.items()
            if family in self.settings["families"] and (family != "entity" or features.has_entities)
            for text in texts
        ]
        limits = {key: self.settings[key] for key in ("min_gain", "max_rules")}
        self._rules, evidence = learn_rules(sequences, right, templates, **limits)
        self.rules = self._describe(features, items, evidence)
        self._adjuncts = _unambiguous_adjuncts(tokens, known)
        self._precisions = _precisions(sequences.values[0], right, len(self.roles))

    def labeler(self, tokens: PhraseSentences) -> Callable[[np.ndarray], Arguments]:
        return partial(self._label, WordFeatures(tokens))

    def get_state(self) -> dict[str, Any]:
        return {
            **super().get_state(),
            **{f"rule_{name}": array for name, array in self._rules._asdict().items()},
            "atom_names": ATOMS,
            "rules": self.rules,
            "adjuncts": self._adjuncts,
            "precisions": self._precisions,
        }

    def set_state(self, state: dict[str, Any]) -> None:
        super().set_state(state)
        rules = Rules(*(state[f"rule_{name}"] for name in Rules._fields))
        places = np.array([*map(ATOMS.index, state["atom_names"]), -1])
        self._rules = rules._replace(atoms=places[rules.atoms])
        self.rules, self._adjuncts = state["rules"], state["adjuncts"]
        self._precisions = state["precisions"]

    def _label(self, features: WordFeatures, predicates: np.ndarray) -> Arguments:
        items = list_words(features.tokens, predicates)
        sequences = _start(features, items)
        self._rules.apply(sequences)
        tags = sequences.values[0].astype(np.int64)
        continues = tags == INSIDE
        continues[items.offsets[:-1]] = False
        firsts, lasts = tagged_runs(tags >= ARG0, continues)
        labels = tags[firsts] - _ROLE_SHIFT
        starts, ends = items.words[firsts], items.words[lasts] + 1
        roles = self.role_names(labels)
        for i, role in enumerate(roles.tolist()):
            if role.startswith("ARGM-"):
                roles[i] = self._adjuncts.get(_key(features.tokens, starts[i], ends[i]), role)
        return Arguments(items.owners[firsts], starts, ends, roles, self._precisions[labels])

    def _describe(
        self, features: WordFeatures, items: WordItems, evidence: Sequence[Evidence]
    ) -> list[str]:
        labels = ["O", "I", "V", "<none>", *(f"B-{role}" for role in self.labels)]
        texts, steps = features.texts(), features.steps(items)

        def show(atom: str, value: int, witness: int) -> str:
            if atom == "path":
                centre = items.centres[items.owners[witness]]
                way = steps[min(centre, witness) + 1 : max(centre, witness)]
                way = way[way != ABSENT]
                is_noun = way == hash_text("NP")
                names = [
                    texts[v] for v in way[~(is_noun & np.append(False, is_noun)[:-1])].tolist()
                ]
                return "_".join(["V", *names, "*"] if witness > centre else ["*", *names, "V"])
            if atom.startswith("ARG"):
                return "yes" if value else "no"
            return labels[value] if atom in LABEL_ATOMS else texts[value]

        described = []
        for atoms, wanted, target, (gain, witness) in zip(
            *(array.tolist() for array in self._rules), evidence, strict=True
        ):
            conditions = [
                f"{ATOMS[atom]}={show(ATOMS[atom], value, witness)}"
                for atom, value in sorted(zip(atoms, wanted, strict=True))
                if atom >= 0
            ]
            described.append(f"{' '.join(conditions)} -> {labels[target]} (gain {gain})")
        return described


def _start(features: WordFeatures, items: WordItems) -> Sequences:
    """Noun chunks of the predicate's own clause begin as ARG0 before it, and ARG1 after it."""
    columns = features.values(items)
    values = np.zeros((len(ATOMS), len(items.words)), dtype=np.uint32)
    values[len(LABEL_ATOMS) :] = [columns[name] for name in WORD_ATOMS]
    labels = np.select(
        [~is_any(columns["indent"], "0"), *(is_any(columns["chunk"], t) for t in ("I-NP", "B-NP"))],
        [OUTSIDE, INSIDE, np.where(is_any(columns["side"], "L"), ARG0, ARG1)],
        OUTSIDE,
    )
    labels[items.centres] = VERB
    sequences = Sequences(values, items.offsets, items.owners)
    set_labels(sequences, labels)
    return sequences


def _key(tokens: PhraseSentences, start: int, end: int) -> str:
    return f"{zlib.crc32(tokens.columns['word'][start:end].astype('<u4').tobytes()):x}"


def _unambiguous_adjuncts(tokens: PhraseSentences, gold: Arguments) -> dict[str, str]:
    seen: defaultdict[str, set[str]] = defaultdict(set)
    for start, end, role in zip(gold.starts, gold.ends, gold.roles, strict=True):
        if role.startswith("ARGM-"):
            seen[_key(tokens, start, end)].add(role)
    return {key: roles.pop() for key, roles in seen.items() if len(roles) == 1}


def _precisions(found: np.ndarray, gold: np.ndarray, n_roles: int) -> np.ndarray:
    """How often the rules opened each role rightly in training. Rules give no other score."""
    size = n_roles + _ROLE_SHIFT
    right = np.bincount(gold[found == gold], minlength=size)
    return ((right + 1) / (np.bincount(found, minlength=size) + 2))[_ROLE_SHIFT:]
