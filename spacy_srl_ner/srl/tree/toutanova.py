"""Local classifiers, their n best assignments, and a joint re-ranker (Toutanova et al. 2008).

Local models give each node a probability for each role. An exact dynamic program lists the `n_best`
assignments in which no arguments overlap, and a log-linear model re-ranks them. It is trained on
the ten best of local models that never saw the sentence. Of several parses, the one whose best
assignment has the highest sum of parse, local and joint scores wins.

It differs from the paper in four ways:

- The `extra` features, which read the sense and word classes, are additions.
- Training is by averaged AdaGrad with dropout, in place of a quadratic penalty.
- A node with log odds below -8 is not classified.
- A WH phrase is an `R-` argument only in a relative clause or after its role has occurred, because
  EWT labels the WH phrase of a question as the argument itself.

A repeated numbered role becomes `C-`, or one span if the pieces touch.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ...kernels.linear.scores import class_scores, item_scores
from ...learning.losses import log_softmax
from ...learning.stochastic import (
    Choices,
    Schedule,
    fit_chooser,
    fit_classifier,
    group_argmax,
    group_log_softmax,
)
from ...learning.templates import Templates
from ...syntax.shallow import PhraseSentences
from .. import senses
from ..inventory import role_number
from ..phrase_pipe import Arguments, PhraseSrl, runs
from ..settings import Setting
from .assignments import Assignments, best_by_f1, join_choices, joint_choices, top_assignments
from .candidates import (
    Candidates,
    Problems,
    is_highest,
    list_candidates,
    list_problems,
    match_arguments,
)
from .description import Describer
from .references import mark_references, plain_roles
from .toutanova_features import JOINT, LOCAL

_LOWEST_LOGIT = -8.0  # a node below this is in no useful assignment, and is not classified
_TRAINING_ASSIGNMENTS = 10


class LocalModel(NamedTuple):
    identifier: np.ndarray
    classifier: np.ndarray


class Nodes(NamedTuple):
    """The candidates of a run of predicates."""

    problems: Problems
    found: Candidates
    features: np.ndarray


class ToutanovaSrl(PhraseSrl):
    """Local classifiers of nodes, whose best assignments a joint model ranks again.

    Reads tags, phrase trees and the predicates of doc._.frames. Writes the frames with senses and
    arguments. Takes `settings`, which replace any of `default_settings`. It is tree_srl with
    `method` "toutanova".
    """

    kind = "tree_srl (toutanova)"
    needs_trees = True
    table_names = ("identifier", "classifier", "reranker")
    default_templates = {"senses": senses.TEMPLATES}  # the others depend on the settings
    default_settings = {
        "local_features": Setting(tuple(LOCAL), choices=tuple(LOCAL)),
        "joint_features": Setting(tuple(JOINT), choices=tuple(JOINT)),
        "n_best": Setting(15, least=1),
        "local_weight": Setting(1.0),
        "n_parses": Setting(10, least=1),
        "parse_weight": Setting(1.0),
        "recall_bias": Setting(0.0, least=-10),
        "folds": Setting(4, least=2),
        "epochs": Setting(3, least=1),
        "learn_rate": Setting(0.1, least=1e-6),
        "dropout": Setting(0.1, below=1),
        "bits": Setting(23, least=8),
        "rarest_role": Setting(0.0002),
    }

    def fit(self, tokens: PhraseSentences, predicates: np.ndarray, gold: Arguments) -> None:
        gold = gold._replace(roles=plain_roles(gold.roles))
        self.choose_roles(gold.roles)
        self._choose_templates()
        describer = Describer(tokens)
        # Folds are stretches of the corpus, since neighbouring sentences share their words.
        edges = np.linspace(0, len(predicates), self.settings["folds"] + 1).astype(int).tolist()
        portions = [
            (fold, slice(first + some.start, first + some.stop))
            for fold, (first, last) in enumerate(zip(edges, edges[1:], strict=False))
            for some in runs(tokens, predicates[first:last])
        ]
        nodes = [self.list_nodes(describer, predicates[some]) for _, some in portions]
        labels = []
        for (problems, found, _), (_, some) in zip(nodes, portions, strict=True):
            own = gold.within(some)
            matches = match_arguments(describer.trees, problems, found, own)
            labels.append(np.append(self.role_labels(own.roles), 0)[matches])
        sizes = list(map(len, labels))
        features, all_labels = np.concatenate([n.features for n in nodes]), np.concatenate(labels)
        views = np.split(features, np.cumsum(sizes)[:-1])
        nodes = [some._replace(features=view) for some, view in zip(nodes, views, strict=True)]
        fold_of = np.repeat([fold for fold, _ in portions], sizes)
        if self.settings["joint_features"]:
            choices, is_best = [], []
            for fold in range(self.settings["folds"]):
                local = self._fit_local(features, all_labels, fold_of != fold)
                for (own_fold, some), held_out, right in zip(portions, nodes, labels, strict=True):
                    if own_fold == fold:
                        lists = self.list_assignments(
                            describer, held_out, local, _TRAINING_ASSIGNMENTS
                        )
                        choices.append(self._choices(describer, held_out, lists))
                        is_best.append(best_by_f1(lists, right, gold.within(some)))
            self._fit_reranker(join_choices(choices), np.concatenate(is_best))
        local = self._fit_local(features, all_labels, fold_of >= 0)
        for name, weights in local._asdict().items():
            self.set_weights(name, weights)

    def labeler(self, tokens: PhraseSentences) -> Callable[[np.ndarray], Arguments]:
        return partial(self._label, Describer(tokens))

    def local_model(self) -> LocalModel:
        return LocalModel(*map(self.weights, LocalModel._fields))

    def list_nodes(self, describer: Describer, predicates: np.ndarray) -> Nodes:
        problems = list_problems(describer.tokens, describer.trees, predicates)
        found = list_candidates(describer.trees, problems)
        found = found.take(is_highest(describer.trees, found.nodes))
        return Nodes(problems, found, describer.features(self.templates["local"], found))

    def list_assignments(
        self, describer: Describer, nodes: Nodes, local: LocalModel, n: int
    ) -> Assignments:
        logits = item_scores(local.identifier, nodes.features).astype(np.float64)
        live = np.flatnonzero(logits > _LOWEST_LOGIT)
        scores = class_scores(local.classifier, nodes.features[live], len(self.labels))
        log_none = -np.logaddexp(0, logits)
        log_roles = log_softmax(scores.astype(np.float64)) + (logits + log_none)[live, None]
        return top_assignments(describer, *nodes[:2], live, log_none, log_roles, n)

    def _rescore(self, describer: Describer, nodes: Nodes, lists: Assignments) -> np.ndarray:
        """The paper's equation 4: the local and the joint log probability together."""
        if not len(self.templates["joint"]) + len(self.templates["joint_local"]):
            return lists.scores
        joint = self._choices(describer, nodes, lists).scores(self.weights("reranker"))
        local = self.settings["local_weight"] * lists.scores
        return local + group_log_softmax(joint, lists.offsets)

    def _label(self, describer: Describer, predicates: np.ndarray) -> Arguments:
        trees, nodes = describer.trees, self.list_nodes(describer, predicates)
        lists = self.list_assignments(describer, nodes, self.local_model(), self.settings["n_best"])
        scores = self._rescore(describer, nodes, lists)
        bonuses = self.settings["recall_bias"] * (lists.members >= 0).sum(axis=1)
        sizes = np.diff(lists.offsets)
        parses = self.settings["parse_weight"] * trees.scores[nodes.problems.trees].repeat(sizes)
        firsts = np.searchsorted(nodes.problems.owners, np.arange(len(predicates) + 1))
        members = lists.members[group_argmax(scores + parses + bonuses, lists.offsets[firsts])]
        # An argument's score is the share of its tree's assignments that have it.
        shares = np.exp(group_log_softmax(scores, lists.offsets)).repeat(lists.members.shape[1])
        certainties = np.bincount(lists.members.ravel() + 1, shares)[1:]
        owners, parts = np.nonzero(members >= 0)[0], members[members >= 0]
        chosen = nodes.found.nodes[lists.candidates[parts]]
        roles = self.role_names(lists.labels[parts])
        found = Arguments(owners, trees.start[chosen], trees.end[chosen], roles, certainties[parts])
        return mark_references(trees, chosen, found)

    def _choose_templates(self) -> None:
        def of(groups: dict[str, list[str]], chosen: Sequence[str]) -> list[str]:
            return [text for name, texts in groups.items() if name in chosen for text in texts]

        local, joint = self.settings["local_features"], self.settings["joint_features"]
        if not local:
            raise ValueError(f"'{self.name}' needs at least one group of local_features.")
        self.templates.update(
            local=Templates(of(LOCAL, local)),
            joint=Templates(of(JOINT, joint), prefix="joint"),
            joint_local=Templates(of(LOCAL, local) if "local" in joint else []),
        )

    def _choices(self, describer: Describer, nodes: Nodes, lists: Assignments) -> Choices:
        return joint_choices(
            describer,
            nodes.problems,
            nodes.found.nodes[lists.candidates],
            lists,
            nodes.features[lists.candidates, : len(self.templates["joint_local"])],
            np.array([role_number(role) >= 0 for role in self.roles]),
            self.templates["joint"],
        )

    def _schedule(self) -> Schedule:
        return Schedule(*(self.settings[key] for key in ("epochs", "learn_rate", "dropout")))

    def _fit_local(
        self, features: np.ndarray, labels: np.ndarray, is_seen: np.ndarray
    ) -> LocalModel:
        zeros, schedule = np.zeros_like(self.weights("identifier")), self._schedule()
        everything, arguments = np.flatnonzero(is_seen), np.flatnonzero(is_seen & (labels > 0))
        return LocalModel(
            fit_classifier(zeros, features, labels > 0, 1, schedule, everything),
            fit_classifier(zeros, features, labels - 1, len(self.labels), schedule, arguments),
        )

    def _fit_reranker(self, choices: Choices, is_best: np.ndarray) -> None:
        weights = fit_chooser(self.weights("reranker"), choices, is_best, self._schedule())
        self.set_weights("reranker", weights)
