"""Two-phase maximum entropy labeling of pruned tree nodes (Park and Rim 2005).

One maximum entropy model finds the arguments among the pruned nodes, and a second names them. They
use 24 and 23 of the paper's 26 features, with Collins's head rules and content-word rules. Where
arguments overlap, the likeliest consistent set is kept.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ...kernels.decoders.k_best import best_labellings
from ...learning.maxent import MaxEnt, fit_classifiers
from ...learning.templates import Templates
from ...syntax.shallow import PhraseSentences
from .. import senses
from ..phrase_pipe import Arguments, PhraseSrl, runs
from ..settings import Setting
from .candidates import (
    Candidates,
    Limits,
    Problems,
    is_within,
    list_candidates,
    list_problems,
    match_arguments,
)
from .description import Describer

# The paper's 26 features under its names. The atoms are explained in `description`.
FEATURES = {
    "pred_lex": "pred.lemma",
    "pred_POS": "pred.tag",
    "pred_phr": "pred_phrase",
    "pred_type": "usage",
    "voice": "pred.passive",
    "sub_cat": "subcat",
    "pt+pl": "usage pred.lemma",
    "head_lex": "head.word",
    "head_POS": "head.tag",
    "head_phr": "parent_phrase",
    "cont_lex": "content.word",
    "cont_POS": "content.tag",
    "gov": "gov",
    "path": "path",
    "pos": "side",
    "pos+clau": "side clause",
    "pos+VP": "side n_VP",
    "pos+NP": "side n_NP",
    "pos+SBAR": "side n_SBAR",
    "pos+CC": "side n_CC",
    "pos+comma": "side n_comma",
    "pos+colon": "side n_colon",
    "pos+quote": "side n_quote",
    "pl+hl": "pred.lemma head.word",
    "pl+cl": "pred.lemma content.word",
    "v+gov": "pred.passive gov",
}
_LIMITS = ("up", "down", "left_clause", "right_clause")


def _without(*names: str) -> Templates:
    return Templates(text for name, text in FEATURES.items() if name not in names)


class ParkSrl(PhraseSrl):
    """Maximum entropy models that find argument nodes, and then name their roles.

    Reads tags, phrase trees and the predicates of doc._.frames. Writes the frames with senses and
    arguments. Takes `settings`, which replace any of `default_settings`. It is tree_srl with
    `method` "park".
    """

    kind = "tree_srl (park)"
    needs_trees = True
    default_templates = {
        "senses": senses.TEMPLATES,
        "identifier": _without("gov", "pos+clau"),
        "classifier": _without("pred_type", "cont_POS", "pos+clau"),
        "one_phase": _without("pos+clau"),
    }
    default_settings = {
        "two_phase": Setting(True),
        "up": Setting(7, is_optional=True),
        "down": Setting(1, is_optional=True),
        "left_clause": Setting(None, is_optional=True),
        "right_clause": Setting(None, is_optional=True),
        "recall_bias": Setting(0.4, least=-10),
        "variance": Setting(1.0, least=1e-6),
        "iterations": Setting(60, least=1),
        "rarest_role": Setting(0.0002),
    }

    def fit(self, tokens: PhraseSentences, predicates: np.ndarray, gold: Arguments) -> None:
        self.choose_roles(gold.roles)
        describer = Describer(tokens)
        names = ("identifier", "classifier") if self.settings["two_phase"] else ("one_phase",)
        features: dict[str, list[np.ndarray]] = {name: [] for name in names}
        classes: dict[str, list[np.ndarray]] = {name: [] for name in names}
        for some in runs(tokens, predicates):
            problems, found = self._candidates(describer, predicates[some])
            own = gold.within(some)
            matches = match_arguments(describer.trees, problems, found, own)
            labels = np.append(self.role_labels(own.roles), 0)[matches]
            taught = {
                "identifier": (found, np.minimum(labels, 1)),
                "classifier": (found.take(labels > 0), labels[labels > 0] - 1),
                "one_phase": (found, labels),
            }
            for name in names:
                features[name].append(describer.features(self.templates[name], taught[name][0]))
                classes[name].append(taught[name][1])
        sizes = {"identifier": 2, "classifier": len(self.labels), "one_phase": len(self.roles)}
        self.models = {}
        for name in names:
            right = np.concatenate(classes[name])
            self.models[name] = fit_classifiers(
                np.concatenate(features.pop(name)),
                np.zeros_like(right),
                right,
                np.ones((1, sizes[name]), dtype=bool),
                np.array([self.settings["variance"]]),
                optimizer="lbfgs",
                iterations=self.settings["iterations"],
            )

    def labeler(self, tokens: PhraseSentences) -> Callable[[np.ndarray], Arguments]:
        return partial(self._label, Describer(tokens))

    def get_state(self) -> dict[str, Any]:
        state = {**super().get_state(), "models": list(self.models)}
        for name, model in self.models.items():
            state.update(model.get_state(name))
        return state

    def set_state(self, state: dict[str, Any]) -> None:
        super().set_state(state)
        self.models = {name: MaxEnt.from_state(state, name) for name in state["models"]}

    def _candidates(
        self, describer: Describer, predicates: np.ndarray
    ) -> tuple[Problems, Candidates]:
        problems = list_problems(describer.tokens, describer.trees, predicates)
        found = list_candidates(describer.trees, problems)
        limits = Limits(**{name: self.settings[name] for name in _LIMITS})
        return problems, found.take(is_within(describer.trees, found, limits))

    def _label(self, describer: Describer, predicates: np.ndarray) -> Arguments:
        def classify(name: str, items: Candidates) -> np.ndarray:
            features = describer.features(self.templates[name], items)
            return self.models[name].log_probabilities(features)[:, 0].astype(np.float64)

        problems, found = self._candidates(describer, predicates)
        is_two_phase = "identifier" in self.models
        scores = classify("identifier" if is_two_phase else "one_phase", found)
        gains = scores[:, 1:].max(axis=1) - scores[:, 0] + self.settings["recall_bias"]
        # The paper does not say how it resolves overlaps. We keep the likeliest consistent set.
        starts, ends = describer.trees.start[found.nodes], describer.trees.end[found.nodes]
        kept = best_labellings(found.offsets(problems), starts, ends, gains.reshape(-1, 1), 1).items
        scores = scores[kept, 1:]
        if is_two_phase:
            scores = scores + classify("classifier", found.take(kept))
        roles = self.role_names(scores.argmax(axis=1) + 1)
        certainties = np.exp(scores.max(axis=1))
        return Arguments(found.problems[kept], starts[kept], ends[kept], roles, certainties)
