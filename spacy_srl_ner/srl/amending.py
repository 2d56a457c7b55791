"""Teaching trained role models some corrections, with the encoder, tagger and parser left alone.

The models decode as they do in use. Wherever the answer is not the wanted one, the rare features of
that decision move a little, until all are right. A frame that the user left alone is wanted as the
models first gave it, so whatever a correction upsets is put back.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..annotations.heads import span_head
from ..annotations.storage import FrameData
from ..kernels.structures.candidates import match_spans
from ..kernels.structures.cuts import choose_cuts
from ..learning import calibration
from ..learning.amending import Nudger, count_features, prior_counts
from ..learning.lexicon import find
from ..learning.tokens import owners_of
from ..syntax.words import Sentences, heads_of
from .context import add_tree_context
from .gold import locate_arguments
from .joint.cuts import Cuts, gold_cuts, list_cuts
from .joint.items import Items
from .joint.pipe import Candidates, JointSrl
from .predicates import PredicateIdentifier

ROUNDS = 60
_STEP, _GROWTH = 0.1, 0.01  # of a score in the first round, and what each round adds to that
_MARGIN = 0.8  # by which a correction must win, so that it holds in other company too


class Wanted(NamedTuple):
    """The frames that some parsed sentences should get."""

    tokens: Sentences
    predicates: np.ndarray
    senses: list[str | None]
    spans: np.ndarray  # (arguments, 4) predicate number, start, end, head; the head may be -1
    roles: list[str]
    has_edges: bool  # whether the spans are more than heads

    @classmethod
    def of(
        cls, tokens: Sentences, predicates: np.ndarray, frames: Sequence[FrameData], has_edges: bool
    ) -> "Wanted":
        spans, roles = locate_arguments(tokens, predicates, frames)
        return cls(tokens, predicates, [f.sense for f in frames], spans, roles, has_edges)


class _Decision(NamedTuple):
    """Items, the answers that are wanted of them, and the margins by which those must win."""

    features: np.ndarray
    answers: np.ndarray
    margins: np.ndarray


def amend_roles(
    identifier: PredicateIdentifier, roles: JointSrl, batches: Sequence[Wanted], rounds: int
) -> None:
    """Change the two in place."""
    _amend_predicates(identifier, batches, rounds)
    batches = [_with_heads(roles, batch) for batch in batches if len(batch.predicates)]
    # A lemma's first listed sense takes the place of LEMMA.01, which may be wanted too.
    for _ in range(2):
        roles.add_senses([use for batch in batches for use in _unlisted(roles, batch)])
    drills = [_Drill(roles, batch) for batch in batches]
    frames, cuts = (
        Nudger(table := roles.table(name), count_features(len(table.values), groups))
        for name, groups in (
            ("frames", (group for drill in drills for group in drill.frame_features())),
            ("cuts", (drill.cut_features() for drill in drills)),
        )
    )
    for step in _steps(rounds):
        if not sum(d.correct_roles(frames, step) + d.correct_cuts(cuts, step) for d in drills):
            break


def _steps(rounds: int) -> list[float]:
    return [_STEP + _GROWTH * number for number in range(rounds)]


def _amend_predicates(model: PredicateIdentifier, batches: Sequence[Wanted], rounds: int) -> None:
    def found(tokens: Sentences, handicap: np.ndarray | float = 0.0) -> np.ndarray:
        margins = model.margins(tokens) - np.reshape(handicap, (-1, 1))
        return calibration.probabilities(model.calibration, margins) > 0.5

    decisions, table = [], model.table("predicates")
    for tokens, predicates, *_ in batches:
        answers = np.isin(np.arange(len(tokens)), predicates)
        margins = _MARGIN * (answers.astype(int) - found(tokens))
        decisions.append(_Decision(model.features(tokens), answers.astype(int), margins))
    prior = prior_counts(model.templates["predicates"])
    nudger = Nudger(table, count_features(len(table.values), ((d[0], prior) for d in decisions)))
    for step in _steps(rounds):
        n_wrong = 0
        for batch, (features, answers, margins) in zip(batches, decisions, strict=True):
            wrong = np.flatnonzero(found(batch.tokens, margins) != answers)
            nudger.nudge(features[wrong], answers[wrong], step)
            nudger.nudge(features[wrong], 1 - answers[wrong], -step)
            n_wrong += len(wrong)
        if not n_wrong:
            break


def _with_heads(roles: JointSrl, batch: Wanted) -> Wanted:
    """With the head that stands for each argument in our tree, which becomes a candidate if it was
    none, and without the arguments that the model has no way to give."""
    tokens, predicates, spans = batch.tokens, batch.predicates, batch.spans.copy()
    items, own = (
        roles.candidates(tokens, predicates).argument_items,
        roles.label(tokens, predicates),
    )
    chosen = {tuple(row[:3]): row[3] for row in own.spans.tolist()}
    spans[:, 3] = -1
    matches = match_spans(add_tree_context(tokens), items.slots["arg"], items.offsets, spans)
    parents, unreached = heads_of(tokens).tolist(), []
    for i, (number, start, end, _) in enumerate(spans.tolist()):
        if (number, start, end) in chosen:
            spans[i, 3] = chosen[number, start, end]
        elif matches[i] >= 0:
            spans[i, 3] = items.slots["arg"][matches[i]]
        else:
            spans[i, 3] = span_head(parents, start, end)
            unreached.append(i)
    owners, starts, ends, heads = spans.T
    sentences = tokens.sentence_of[[predicates[owners], starts, ends - 1]]
    is_usable = (sentences == sentences[0]).all(axis=0) & np.isin(batch.roles, roles.labels)
    roles.report_unlearned(set(batch.roles) - set(roles.labels), "these weights have no such role")
    unreached = [i for i in unreached if is_usable[i]]
    roles.admit(tokens, predicates[owners[unreached]], heads[unreached])
    usable = np.flatnonzero(is_usable)
    kept = usable[np.unique((owners * len(tokens) + heads)[usable], return_index=True)[1]]
    return batch._replace(spans=spans[kept], roles=[batch.roles[i] for i in kept])


def _sense_items(roles: JointSrl, batch: Wanted, candidates: Candidates) -> np.ndarray:
    """Each predicate's wanted sense item, or -1."""
    items = np.full(len(batch.predicates), -1)
    owners = owners_of(candidates.sense_items.offsets).tolist()
    for item, (owner, sense) in enumerate(zip(owners, candidates.senses.tolist(), strict=True)):
        name = roles.inventory.name(sense, batch.tokens, batch.predicates[owner])
        if name == batch.senses[owner]:
            items[owner] = item
    return items


def _unlisted(roles: JointSrl, batch: Wanted) -> Iterator[tuple[int | None, str, list[str]]]:
    """Each use of a sense, as `Inventory.extended` takes it."""
    items = _sense_items(roles, batch, roles.candidates(batch.tokens, batch.predicates))
    bounds = batch.spans[:, 0].searchsorted(np.arange(len(items) + 1)).tolist()
    lemmas = batch.tokens.columns["lemma"][batch.predicates].tolist()
    for i, sense in enumerate(batch.senses):
        if sense and (items[i] < 0 or sense in roles.inventory.index):
            yield lemmas[i] if items[i] < 0 else None, sense, batch.roles[bounds[i] : bounds[i + 1]]


class _Drill:
    """One batch's decisions of sense, role and edge."""

    def __init__(self, model: JointSrl, batch: Wanted):
        tokens, predicates = batch.tokens, batch.predicates
        self._model, self._candidates = model, model.candidates(tokens, predicates)
        self._tokens, self._predicates = tokens, predicates
        _, by_sense, by_argument = self._candidates
        owners, starts, ends, heads = batch.spans.T
        keys = owners_of(by_argument.offsets) * len(tokens) + by_argument.slots["arg"]
        labels = np.array([model.roles.index(role) for role in batch.roles], dtype=np.int64)
        answers, items = np.zeros(len(keys), np.int64), find(keys, owners * len(tokens) + heads)
        answers[items[items >= 0]] = labels[items >= 0]
        own_senses, own_labels = self._decode()
        senses = _sense_items(model, batch, self._candidates)
        senses = np.where(senses < 0, own_senses, senses)
        self._senses = self._decision("predicate", by_sense, senses, own_senses)
        self._labels = self._decision("argument", by_argument, answers, own_labels)
        some = slice(None if batch.has_edges else 0)
        self._cuts = list_cuts(tokens, predicates[owners[some]], heads[some], labels[some])
        edges, own_edges = gold_cuts(self._cuts, heads[some], starts[some], ends[some]), self._cut()
        self._edges = self._decision(
            "cuts", self._cuts, np.where(edges < 0, own_edges, edges), own_edges
        )

    def _decision(
        self, name: str, items: Items | Cuts, answers: np.ndarray, own: np.ndarray
    ) -> _Decision:
        features = self._model.templates[name].hash(self._tokens, items.slots, items.values)
        return _Decision(features, answers, np.float32(_MARGIN) * (answers != own))

    def frame_features(self) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        for name, decision in (("predicate", self._senses), ("argument", self._labels)):
            yield decision.features, prior_counts(self._model.templates[name])

    def cut_features(self) -> tuple[np.ndarray, np.ndarray]:
        return self._edges.features, prior_counts(self._model.templates["cuts"])

    def _decode(self, *wanted: _Decision) -> tuple[np.ndarray, np.ndarray]:
        senses, labels = self._model.local_scores(self._tokens, self._candidates)
        if wanted:
            senses[wanted[0].answers] -= wanted[0].margins
            labels[np.arange(len(labels)), wanted[1].answers] -= wanted[1].margins
        chosen, _, arguments, _ = self._model.decode(
            self._tokens, self._predicates, self._candidates, senses, labels
        )
        found = np.zeros(len(labels), np.int64)
        found[arguments[:, 1]] = arguments[:, 2]
        return chosen, found

    def _cut(self, wanted: _Decision | None = None) -> np.ndarray:
        scores = self._model.cut_scores(self._tokens, self._cuts)
        if wanted:
            scores[wanted.answers] -= wanted.margins
        return self._cuts.offsets[:-1] + choose_cuts(scores, *self._cuts[2:])[0]

    def correct_roles(self, nudger: Nudger, step: float) -> int:
        """Returns the number of wrong decisions, as does `correct_cuts`."""
        senses, labels = self._decode(self._senses, self._labels)
        features, answers, _ = self._labels
        wrong = np.flatnonzero(labels != answers)
        nudger.nudge(features[wrong], answers[wrong], step)
        nudger.nudge(features[wrong], labels[wrong], -step)
        return len(wrong) + _rerank(nudger, self._senses, senses, step)

    def correct_cuts(self, nudger: Nudger, step: float) -> int:
        return _rerank(nudger, self._edges, self._cut(self._edges), step)


def _rerank(nudger: Nudger, decision: _Decision, chosen: np.ndarray, step: float) -> int:
    features, answers, _ = decision
    wrong = np.flatnonzero(chosen != answers)
    nudger.prefer(features[answers[wrong]], features[chosen[wrong]], step)
    return len(wrong)
