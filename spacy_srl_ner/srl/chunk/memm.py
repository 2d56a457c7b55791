"""A maximum entropy Markov model over chunks and collapsed clauses (Blunsom 2004).

The states are O, V, and a B and an I for each role. The target is always in state V.

Each has its own classifier for the next, and Viterbi finds the best sequence. Rules label the
modals and negations of the verb chunk.
"""

from collections import Counter, defaultdict
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from ...kernels.linear.hashing import ABSENT
from ...kernels.linear.maxent import markov_paths
from ...learning.lexicon import Lexicon
from ...learning.maxent import OPTIMIZERS, MaxEnt, fit_classifiers
from ...learning.templates import Templates
from ...syntax.shallow import PhraseSentences
from ...syntax.words import is_any
from .. import senses
from ..inventory import role_number
from ..phrase_pipe import Arguments, PhraseSrl, runs
from ..settings import Setting
from . import verb_chunk
from .units import Units, tagged_runs

# Section 5 of the paper.
TEMPLATES = Templates(
    [
        "bias",
        *("type", "head.word", "head.tag"),
        *("left2_type", "left1_type", "right1_type", "right2_type"),
        *("left2.tag", "left1.tag", "right1.tag", "right2.tag"),
        *("clause_delta", "in_pred_clause", "side"),
        *("pred.lemma", "suffix", "usual_frame"),
        *("n_NP", "n_phrases", "pred.passive", "preposition", "is_clause"),
        *("pred.lemma head.word", "pred.passive side", "pred.lemma type", "pred.lemma path"),
    ]
)
_SUFFIXES = ("s", "ed", "ly", "ing", "ogy", "ion", "ies")
_OUTSIDE, _VERB = 0, 1  # role r, counted from 1, has the states 2r for B and 2r + 1 for I
_PREDICATES_AT_ONCE = 32  # a unit has a score for each pair of states


class MemmSrl(PhraseSrl):
    """A maximum entropy Markov model over chunks and collapsed clauses.

    Reads tags, chunks, clauses and the predicates of doc._.frames. Writes the frames with senses
    and arguments. Takes `settings`, which replace any of `default_settings`. It is chunk_srl with
    `method` "memm".
    """

    kind = "chunk_srl (memm)"
    default_templates = {"senses": senses.TEMPLATES, "transitions": TEMPLATES}
    default_settings = {
        "optimizer": Setting("lbfgs", choices=OPTIMIZERS),
        "iterations": Setting(40, least=1),
        "variance": Setting(1.0, least=1e-6),
        "smooth_below": Setting(None, is_optional=True),
        "rarest_role": Setting(0.001),
    }

    def fit(self, tokens: PhraseSentences, predicates: np.ndarray, gold: Arguments) -> None:
        self.choose_roles(gold.roles)
        self.usual_frames = _usual_frames(tokens, predicates, gold)
        examples = []
        for some in runs(tokens, predicates):
            units, own = Units(tokens, predicates[some]), gold.within(some)
            numbers, opens = units.gold_tags(own)
            labels = np.append(self.role_labels(own.roles), 0)[numbers]
            states = np.where(labels > 0, 2 * labels + ~opens, _OUTSIDE)
            states[units.centres] = _VERB
            previous = np.roll(states, 1)
            previous[units.offsets[:-1]] = _OUTSIDE
            kept = states != _VERB
            examples.append((self._features(units)[kept], previous[kept], states[kept]))
        features, previous, states = map(np.concatenate, zip(*examples, strict=True))
        is_allowed = _allowed_transitions(len(self.roles))
        support = np.bincount(previous, minlength=len(is_allowed))
        limit = self.settings["smooth_below"]
        is_smoothed = support < (np.inf if limit is None else limit)
        self.transitions = fit_classifiers(
            features,
            previous,
            states,
            is_allowed,
            np.where(is_smoothed, self.settings["variance"], np.inf),
            optimizer=self.settings["optimizer"],
            iterations=self.settings["iterations"],
        )

    def labeler(self, tokens: PhraseSentences) -> Callable[[np.ndarray], Arguments]:
        return partial(self._label, tokens)

    def get_state(self) -> dict[str, Any]:
        learned = self.transitions.get_state("transitions")
        return {**super().get_state(), **learned, "usual_frames": self.usual_frames.table}

    def set_state(self, state: dict[str, Any]) -> None:
        super().set_state(state)
        self.transitions = MaxEnt.from_state(state, "transitions")
        self.usual_frames = Lexicon(state["usual_frames"])

    def _label(self, tokens: PhraseSentences, predicates: np.ndarray) -> Arguments:
        units = Units(tokens, predicates)
        features = self._features(units)
        states, scores = np.empty(len(units), dtype=np.int64), np.empty(len(units))
        for first in range(0, len(predicates), _PREDICATES_AT_ONCE):
            offsets = units.offsets[first : first + _PREDICATES_AT_ONCE + 1]
            own = slice(offsets[0], offsets[-1])
            steps = self.transitions.log_probabilities(features[own])
            steps[units.side[own] == 0] = np.where(np.arange(steps.shape[1]) == _VERB, 0, -np.inf)
            path = states[own] = markov_paths(steps, offsets - offsets[0], _OUTSIDE)
            previous = np.roll(path, 1)
            previous[offsets[:-1] - offsets[0]] = _OUTSIDE
            scores[own] = steps[np.arange(len(path)), previous, path]
        is_role = states > _VERB
        firsts, lasts = tagged_runs(is_role & (states % 2 == 0), is_role & (states % 2 == 1))
        bounds = np.column_stack([firsts, lasts + 1]).ravel()
        found = Arguments(
            units.owners[firsts],
            units.start[firsts],
            units.end[lasts],
            self.role_names(states[firsts] // 2),
            np.exp(np.add.reduceat(np.append(scores, 0), bounds)[::2]),
        )
        return Arguments.join([found, verb_chunk.apply_rules(units, {}, np.inf)])

    def _features(self, units: Units) -> np.ndarray:
        columns, pred = units.tokens.columns, units.pred
        suffix = np.zeros(len(units), dtype=np.int64)
        for number, ending in enumerate(_SUFFIXES, 1):
            suffix[is_any(columns[f"suffix{len(ending)}"][pred], ending)] = number
        is_noun_phrase, delta = is_any(units.type, "NP"), units.up - units.is_clause
        slots = {"pred": pred, "head": units.head}
        values = {
            "type": units.type,
            "clause_delta": np.clip(delta, -1, 5) + 1,
            "in_pred_clause": delta == 0,
            "side": units.side + 1,
            "suffix": suffix,
            "usual_frame": self.usual_frames(columns["lemma"][pred]),
            "n_NP": 3 * np.minimum(units.between(is_noun_phrase), 6) + units.side + 1,
            "n_phrases": np.clip(np.arange(len(units)) - units.target, -12, 12) + 12,
            "is_clause": units.is_clause,
            "path": units.paths(),
        }
        for slot, offset in (("left2", -2), ("left1", -1), ("right1", 1), ("right2", 2)):
            slots[slot], values[f"{slot}_type"] = units.neighbour(offset)
        is_governed = is_noun_phrase & is_any(values["left1_type"], "PP")
        values["preposition"] = np.where(is_governed, columns["word"][slots["left1"]], ABSENT)
        return self.templates["transitions"].hash(units.tokens, slots, values)


def _allowed_transitions(n_labels: int) -> np.ndarray:
    """An I follows only its own role, and the classifiers never choose V."""
    labels, is_second = np.divmod(np.arange(2 * n_labels), 2)
    return (is_second == 0) | ((labels[:, None] == labels) & (labels > 0))


def _usual_frames(tokens: PhraseSentences, predicates: np.ndarray, gold: Arguments) -> Lexicon:
    """A lexicon of each lemma's commonest sequence of numbered roles."""
    seen: defaultdict[str, Counter[str]] = defaultdict(Counter)
    bounds = np.searchsorted(gold.owners, np.arange(len(predicates) + 1)).tolist()
    placed = list(zip(gold.starts.tolist(), gold.roles.tolist(), strict=True))
    for word, (first, last) in zip(predicates.tolist(), pairwise(bounds), strict=True):
        cores = [pair for pair in placed[first:last] if role_number(pair[1]) >= 0]
        frame = " ".join(role for _, role in sorted([*cores, (word, "V")]))
        seen[tokens.lemma_text(word)][frame] += 1
    return Lexicon.of({lemma: frames.most_common(1)[0][0] for lemma, frames in seen.items()})
