"""Two-phase labeling of chunks and clauses by polynomial SVMs (Park, Hwang and Rim 2004).

The units are chunks, and whole clauses that do not hold the predicate. One-against-rest SVMs tag
them B, I or O from the paper's 29 features, and a second set names each argument. The degree-2
polynomial kernel is expanded into hashed pairs of features, and trained by dual coordinate descent.
Viterbi keeps an I from opening an argument. Words before the predicate in its verb chunk go to
written rules for modals and negation, and to rules mined for each word and tag.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ...kernels.decoders.viterbi import viterbi
from ...kernels.linear.svm import ascend_dual, margins
from ...learning.stochastic import sigmoid
from ...learning.templates import Templates
from ...syntax.shallow import PhraseSentences, count_between
from ...syntax.words import is_any
from .. import senses
from ..phrase_pipe import Arguments, PhraseSrl, runs
from ..settings import Setting
from . import verb_chunk
from .units import Units, tagged_runs

# The paper's table 1. `opening` is the target's first word and `before` the unit left of it.
FEATURES = [
    *("position", "distance", "n_VP", "n_NP", "n_SBAR", "n_CC", "n_comma", "n_colon", "quotes"),
    "path",
    *("pred.lemma", "pred.tag", "target_type", "opening.tag"),
    *("before.word", "before.tag", "before_type"),
    *("head.word", "head.tag", "type"),
    *("left2.word", "left2.tag", "left2_type"),
    *("left1.word", "left1.tag", "left1_type"),
    *("right1.word", "right1.tag", "right1_type"),
]
_OUTSIDE, _BEGIN, _INSIDE = range(3)
_NEGATION_REACH = 3
_MARGIN_SLOPE = 2.5  # turns a margin into a rough probability


class SvmSrl(PhraseSrl):
    """SVMs that find arguments among chunks and clauses, and then name their roles.

    Reads tags, chunks, clauses and the predicates of doc._.frames. Writes the frames with senses
    and arguments. Takes `settings`, which replace any of `default_settings`. It is chunk_srl with
    `method` "svm".
    """

    kind = "chunk_srl (svm)"
    table_names = ("identifier", "classifier")
    default_templates = {
        "senses": senses.TEMPLATES,
        "identifier": Templates(FEATURES),
        "classifier": Templates(
            [*(text for text in FEATURES if text not in ("n_colon", "quotes")), "pred.passive"]
        ),
    }
    default_settings = {
        "left_clause": Setting(2, is_optional=True),
        "right_clause": Setting(0, is_optional=True),
        "cost": Setting(0.002, least=1e-9),
        "epochs": Setting(6, least=1),
        "bits": Setting(24, least=8),
        "rarest_role": Setting(0.001),
    }

    def fit(self, tokens: PhraseSentences, predicates: np.ndarray, gold: Arguments) -> None:
        self.choose_roles(gold.roles)
        identified, classified, observations = [], [], []
        for some in runs(tokens, predicates):
            units, own = Units(tokens, predicates[some]), gold.within(some)
            numbers, opens = units.gold_tags(own)
            searched = np.flatnonzero(self._is_searched(units))
            tags = np.where(opens, _BEGIN, np.where(numbers >= 0, _INSIDE, _OUTSIDE))
            identified.append((self._features("identifier", units, searched), tags[searched]))
            labels = np.append(self.role_labels(own.roles), 0)[numbers] * opens
            firsts = searched[labels[searched] > 0]
            classified.append((self._features("classifier", units, firsts), labels[firsts] - 1))
            observations += verb_chunk.observe(units, own)
        self.rules = verb_chunk.mine_rules(observations)
        self._fit_machines("identifier", identified, 3)
        self._fit_machines("classifier", classified, len(self.labels))

    def labeler(self, tokens: PhraseSentences) -> Callable[[np.ndarray], Arguments]:
        return partial(self._label, tokens)

    def get_state(self) -> dict[str, Any]:
        return {**super().get_state(), "rules": self.rules}

    def set_state(self, state: dict[str, Any]) -> None:
        super().set_state(state)
        self.rules = state["rules"]

    def _fit_machines(
        self, name: str, examples: list[tuple[np.ndarray, np.ndarray]], n_classes: int
    ) -> None:
        features, gold = map(np.concatenate, zip(*examples, strict=True))
        weights, alphas = self.weights(name), np.zeros((len(gold), n_classes))
        for _ in range(self.settings["epochs"]):
            order = np.random.permutation(len(gold))
            ascend_dual(weights, alphas, features, gold, order, float(self.settings["cost"]))

    def _label(self, tokens: PhraseSentences, predicates: np.ndarray) -> Arguments:
        units = Units(tokens, predicates)
        searched = np.flatnonzero(self._is_searched(units))
        scores = np.full((len(units), 3), -np.inf, dtype=np.float32)
        scores[:, _OUTSIDE] = 0
        features = self._features("identifier", units, searched)
        scores[searched] = margins(self.weights("identifier"), features, 3)
        tags = best_tags(scores, units.offsets)
        firsts, lasts = tagged_runs(tags == _BEGIN, tags == _INSIDE)
        features = self._features("classifier", units, firsts)
        roles = margins(self.weights("classifier"), features, len(self.labels))
        weakest = np.minimum(scores[firsts, _BEGIN], roles.max(axis=1)).astype(np.float64)
        found = Arguments(
            units.owners[firsts],
            units.start[firsts],
            units.end[lasts],
            self.role_names(roles.argmax(axis=1) + 1),
            sigmoid(_MARGIN_SLOPE * weakest),
        )
        return Arguments.join([found, verb_chunk.apply_rules(units, self.rules, _NEGATION_REACH)])

    def _is_searched(self, units: Units) -> np.ndarray:
        is_searched = units.side != 0
        for side, key in ((-1, "left_clause"), (1, "right_clause")):
            if self.settings[key] is not None:
                is_searched &= (units.side != side) | (units.up <= self.settings[key])
        return is_searched

    def _features(self, name: str, units: Units, chosen: np.ndarray) -> np.ndarray:
        tag, kinds = units.tokens.columns["tag"], units.kinds()
        gap = np.minimum(units.end, units.pred), np.maximum(units.start, units.pred)
        quotes = [count_between(is_any(tag, mark), *gap) for mark in ("``", "''")]
        slots = {"pred": units.pred, "opening": units.start[units.target], "head": units.head}
        values = {
            "position": np.where(units.up > 0, 2 * units.side, units.side) + 2,
            "distance": np.abs(np.arange(len(units)) - units.target),
            "quotes": np.sign(quotes[0] - quotes[1]) + 1,
            "path": units.paths(),
            "target_type": units.type[units.target],
            "type": units.type,
        }
        for label, kind in [("CC", "CC"), ("comma", ","), ("colon", ":")]:
            values[f"n_{label}"] = units.between(is_any(kinds, kind))
        for kind in ("VP", "NP", "SBAR"):
            values[f"n_{kind}"] = units.between(is_any(units.type, kind))
        for slot, offset in (("left2", -2), ("left1", -1), ("right1", 1)):
            slots[slot], values[f"{slot}_type"] = units.neighbour(offset)
        slots["before"] = slots["left1"][units.target]
        values["before_type"] = values["left1_type"][units.target]
        slots, values = ({k: array[chosen] for k, array in d.items()} for d in (slots, values))
        return self.templates[name].hash(units.tokens, slots, values)


def best_tags(scores: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """The O, B and I tags with the greatest total margin in which no I opens an argument."""
    transitions = np.zeros((4, 4), dtype=np.float32)
    transitions[[_OUTSIDE, 3], _INSIDE] = -np.inf
    return np.concatenate([viterbi(own, transitions) for own in np.split(scores, offsets[1:-1])])
