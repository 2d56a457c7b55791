"""`joint_srl`: senses and roles in one model (Watanabe 2010, chapters 4 and 7), and their spans.

For each sense, the first three factors give the `beam_size` best structures within `beam_margin` of
the best, and the global factor re-ranks them. Training makes the thesis's two updates: with all
factors where the result is wrong, and else with the local ones where those alone would be wrong.

The argument factor reads a candidate's nearest siblings, where the thesis has the outermost. Beyond
the thesis, the pairwise factor also scores a role by its function tag and VerbNet role, and a sense
by its VerbNet class and set of roles. That is how a verb unseen in training gets its roles.

A gold span is attached to the word of the training tree, right or predicted, that heads it.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab
from thinc.api import Model

from ...annotations.storage import FrameData, PlacedFrame, was_searched, write_placed
from ...kernels.decoders import joint
from ...kernels.decoders.joint_factors import PREDICATE_VALUES, Problem, Setup
from ...kernels.linear.hashing import ABSENT
from ...kernels.linear.passive_aggressive import train_ranker
from ...kernels.structures.candidates import match_spans
from ...kernels.structures.cuts import choose_cuts
from ...learning import calibration
from ...learning.examples import in_chunks
from ...learning.lexicon import Lexicon
from ...learning.linear import set_classes
from ...learning.online import drop_features
from ...networks.dense import Heads
from ...networks.pipe import AnyEncoding
from ...scoring.frames import score_frames
from ...syntax.word_list import WordClassPipe
from ...syntax.words import Sentences
from ..context import add_tree_context
from ..entities import entity_column
from ..gold import Predicates, locate_arguments, locate_frames
from ..inventory import Inventory, read_rolesets_file, role_number
from .cuts import TEMPLATES as CUT_TEMPLATES
from .cuts import Cuts, gold_cuts, list_cuts, of_close_cuts
from .features import DENSE_HEADS, joined_keys, select
from .items import NONE_ADMITTED, Items, argument_items, pair_keys, sense_items
from .labelling import Labelling, place_frames
from .survey import Survey

FACTORS = ("predicate", "argument", "pairwise", "global")
ENTITY_FACTORS = ("pairwise", "global")
_NO_ROLE = ""
_CAPS = (3.0, 4.5, 7.0, 10.0, 15.0, 25.0)  # beyond one of these a lead says nothing more


class Candidates(NamedTuple):
    senses: np.ndarray  # each sense item's index in the inventory
    sense_items: Items
    argument_items: Items


class Lesson(NamedTuple):
    """A batch's gold, in terms of the items that the model chooses among."""

    tokens: Sentences
    predicates: np.ndarray
    candidates: Candidates
    senses: np.ndarray  # each predicate's right sense item, or -1
    labels: np.ndarray  # each argument item's
    cuts: Cuts
    edges: np.ndarray  # each group's right cut, or -1


class JointSrl(WordClassPipe):
    """One model of a predicate's sense and its arguments' roles, and a ranker of their edges.

    Reads tags, lemmas, the parse, the predicates of doc._.frames, and any entities that `entities`
    names. Writes the frames with senses and arguments. Takes the scorers `model`, `boundaries` (of
    the cuts between an argument and the words around it) and `dense`; the `factors` and
    `entity_factors` in use; `pruning` and `pos_filter` for the candidates; `beam_size`,
    `beam_margin`, `role_margin`, `cut_margin` and `recall_bias` for the search; and for training
    `entity_dropout` and `aggressiveness`, the largest step. To initialize it takes `rolesets` and
    `word_list`.
    """

    kind = "joint_srl"
    needs = ("TAG", "LEMMA", "DEP")
    roles: Sequence[str] = (_NO_ROLE,)

    def __init__(
        self,
        vocab: Vocab,
        name: str,
        tables: Mapping[str, Model],
        *,
        dense: Model | None,
        factors: Sequence[str],
        pruning: int,
        pos_filter: float,
        beam_size: int,
        beam_margin: float,
        role_margin: float | None,
        cut_margin: float | None = None,
        recall_bias: float,
        entities: str | None,
        entity_factors: Sequence[str],
        entity_dropout: float,
        aggressiveness: float,
    ):
        for key, chosen, known in [
            ("factors", factors, FACTORS),
            ("entity_factors", entity_factors, ENTITY_FACTORS),
            ("pruning", [pruning], (0, 1, 2, 3)),
        ]:
            if unknown := set(chosen) - set(known):
                raise ValueError(f"{key} takes {list(known)}, not {unknown.pop()!r}.")
        if beam_size < 1 or beam_margin < 0:
            raise ValueError("beam_size must be at least 1, and beam_margin at least 0.")
        for key, margin in ("role_margin", role_margin), ("cut_margin", cut_margin):
            if margin is not None and margin < 0:
                raise ValueError(f"{key} must be at least 0, or null, not {margin}.")
        super().__init__(
            vocab, name, tables, dense=dense, aggressiveness=aggressiveness, scorer=score_frames
        )
        self.factors, self.entity_factors = factors, entity_factors
        self.pruning, self.pos_filter = pruning, pos_filter
        self.beam_size, self.beam_margin = beam_size, float(beam_margin)
        self.role_margin = np.inf if role_margin is None else float(role_margin)
        self.cut_margin, self.recall_bias = cut_margin, recall_bias
        self.entities, self.entity_dropout = entities, entity_dropout

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(self.roles[1:])

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        word_list: Path | None = None,
        rolesets: Path | None = None,
        sparse_from: Path | None = None,
        start_from: Path | None = None,
    ) -> None:
        self._rolesets = read_rolesets_file(rolesets)
        super().initialize(
            get_examples,
            nlp=nlp,
            word_list=word_list,
            sparse_from=sparse_from,
            start_from=start_from,
        )
        self._rolesets = {}

    def prepare(self, examples: Iterable[Example]) -> None:
        survey = Survey(self.pruning, self.entities)
        for chunk in in_chunks(examples):
            inputs = [self.training_input(example) for example in chunk]
            survey.add(
                Sentences.parsed(inputs, reading=self.reading),
                [example.reference for example in chunk],
            )
        if not (survey.uses or survey.roles):
            raise ValueError(f"'{self.name}' found no gold frames in the training data.")
        roles, entity_labels = survey.common_roles(), survey.entity_labels
        self.report_unlearned(set(survey.roles) - set(roles), "they are too rare")
        self.templates = {
            **select(self.factors, self.entity_factors if entity_labels else ()),
            "cuts": CUT_TEMPLATES,
            **{f"dense_{name}": templates for name, (_, templates) in DENSE_HEADS.items()},
        }
        self.set_state(
            {
                **super().get_state(),
                **Inventory.build(self._rolesets, survey.uses.elements()).get_state(),
                "roles": [_NO_ROLE, *roles],
                "filtered_tags": survey.rare_head_tags(self.pos_filter),
                "entity_labels": sorted(entity_labels),
                "calibration": {"sense": [1.0, 0.0], "argument": [0.5, 0.5, 0.5, 0.5, -1.5]},
            }
        )

    def get_state(self) -> dict[str, Any]:
        return {
            **super().get_state(),
            **self.inventory.get_state(),
            "roles": self.roles,
            "filtered_tags": self._filtered_tags,
            "entity_labels": self._entity_labels,
            "calibration": self.calibration,
            "admitted": self._admitted,
        }

    def set_state(self, state: dict[str, Any]) -> None:
        super().set_state(state)
        self.inventory = Inventory(state)
        self.roles = state["roles"]
        self.calibration = state["calibration"]
        self._filtered_tags, self._entity_labels = state["filtered_tags"], state["entity_labels"]
        self._admitted = state.get("admitted", NONE_ADMITTED)
        self._is_filtered = Lexicon.of_keys(self._filtered_tags)
        numbers = np.array([role_number(role) for role in self.roles])
        self._setup = Setup.of(
            numbers,
            np.array([role == f"ARG{n}" for role, n in zip(self.roles, numbers, strict=True)]),
            joined_keys(self.templates["pairwise"]),
            int(self.inventory.meanings.max()) + 1,
            self.templates["global"].program,
            self.templates["frame_roles"].program,
            self.beam_size,
            self.beam_margin,
        )
        set_classes(self.model.get_ref("frames"), len(self.roles))

    def learn(self, inputs: Sequence[Doc], gold: Sequence[Doc], drop: float) -> float:
        lesson = self.once(self, lambda: self._lesson(inputs, gold))
        tokens = lesson.tokens
        # The weights must also serve pipelines that have no entities.
        is_hidden = np.random.random(len(inputs)) < self.entity_dropout
        tokens.columns["entity"][is_hidden[tokens.doc_of]] = ABSENT
        problem = self._problem(tokens, lesson.predicates, lesson.candidates, drop)
        features = self.templates["cuts"].hash(tokens, lesson.cuts.slots, lesson.cuts.values)
        return joint.train(
            self.learner("frames"), problem, self._setup, lesson.senses, lesson.labels
        ) + train_ranker(
            self.learner("cuts"), drop_features(features, drop), lesson.cuts.offsets, lesson.edges
        )

    def dense_heads(self) -> Heads:
        classes = {"senses": 1, "roles": len(self.roles), "cuts": 1}
        return {name: (len(slots), classes[name]) for name, (slots, _) in DENSE_HEADS.items()}

    def learn_dense(self, inputs: Sequence[Doc], gold: Sequence[Doc], drop: float) -> float:
        lesson = self.once(self, lambda: self._lesson(inputs, gold))
        tokens = lesson.tokens
        _, senses, arguments = lesson.candidates
        items = partial(self._dense_items, tokens)
        with self.dense_update(tokens, drop) as encoding:
            return (
                encoding.learn_ranking(*items("senses", senses), senses.offsets, lesson.senses)
                + encoding.learn_classes(*items("roles", arguments), lesson.labels)
                + encoding.learn_ranking(
                    *items("cuts", lesson.cuts), lesson.cuts.offsets, lesson.edges
                )
            )

    def _lesson(self, inputs: Sequence[Doc], gold: Sequence[Doc]) -> Lesson:
        tokens = Sentences.parsed(inputs, reading=self.reading)
        (predicates, _), frames = self.once(
            (locate_frames, self.reading), lambda: locate_frames(tokens, gold)
        )
        candidates = self.candidates(tokens, predicates)
        arg, offsets = candidates.argument_items.slots["arg"], candidates.argument_items.offsets
        spans, roles = locate_arguments(tokens, predicates, frames)
        numbers = {role: label for label, role in enumerate(self.roles)}
        self.report_unlearned(set(roles) - set(numbers))
        self.report_unlearned(
            {f.sense for f in frames if f.sense and f.sense not in self.inventory.index}
        )
        labels = np.array([numbers.get(role, 0) for role in roles], dtype=np.int64)
        matches = match_spans(add_tree_context(tokens), arg, offsets, spans)
        reachable = np.flatnonzero((matches >= 0) & (labels > 0))
        matches, first = np.unique(matches[reachable], return_index=True)
        spans, labels = spans[reachable[first]], labels[reachable[first]]
        gold_labels = np.zeros(len(arg), dtype=np.int16)
        gold_labels[matches] = labels
        cuts = list_cuts(tokens, predicates[spans[:, 0]], arg[matches], labels)
        edges = gold_cuts(cuts, arg[matches], spans[:, 1], spans[:, 2])
        senses = self._gold_senses(candidates, frames)
        return Lesson(tokens, predicates, candidates, senses, gold_labels, cuts, edges)

    def _dense_items(
        self, tokens: Sentences, head: str, items: Items | Cuts
    ) -> tuple[str, list[np.ndarray], np.ndarray]:
        features = self.templates[f"dense_{head}"].hash(tokens, items.slots, items.values)
        return head, [items.slots[name] for name in DENSE_HEADS[head][0]], features

    def calibrate(self, examples: Sequence[Example]) -> None:
        """Fit the scores to held-out examples, given their predicates."""
        tokens = Sentences.parsed(
            [self.training_input(example) for example in examples], reading=self.reading
        )
        (predicates, _), frames = locate_frames(tokens, [eg.reference for eg in examples])
        found = self.label(tokens, predicates)
        spans, roles = locate_arguments(tokens, predicates, frames)
        gold = set(zip(*spans[:, :3].T.tolist(), roles, strict=True))
        ours = zip(*found.spans[:, :3].T.tolist(), found.roles, strict=True)
        right_senses = [sense == f.sense for sense, f in zip(found.senses, frames, strict=True)]
        right_arguments = [argument in gold for argument in ours]
        sense = calibration.fit_capped(found.sense_evidence, np.array(right_senses), _CAPS)
        argument = calibration.fit_capped(found.argument_evidence, np.array(right_arguments), _CAPS)
        self.calibration = {
            "sense": sense.coefficients,
            "argument": argument.coefficients,
            "caps": [sense.cap, argument.cap],
        }

    def add_entities(self, tokens: Sentences) -> None:
        """Add the `entity` column, unless it is there. That reads whole Docs, not portions."""
        if "entity" not in tokens.columns:
            tokens.columns["entity"] = entity_column(tokens, self.entities, self._entity_labels)

    def candidates(self, tokens: Sentences, predicates: np.ndarray) -> Candidates:
        """The senses and argument heads that the search chooses among."""
        self.add_word_classes(tokens)
        self.add_entities(tokens)
        senses = self.inventory.candidates(tokens, predicates)
        is_allowed = self._is_filtered(tokens.columns["tag"]) == 0
        return Candidates(
            senses.senses,
            sense_items(tokens, predicates, self.inventory, senses),
            argument_items(tokens, predicates, self.pruning, is_allowed, self._admitted),
        )

    def complete(self, tokens: Sentences, predicates: Predicates) -> list[PlacedFrame]:
        """The frames of these predicates."""
        if not len(predicates.tokens):
            return []
        found = self.label(tokens, predicates.tokens)
        return place_frames(tokens, predicates, found, self.calibration)

    def predict(self, docs: Iterable[Doc]) -> list[PlacedFrame]:
        docs = list(docs)
        self.check_input(docs)
        if not all(was_searched(doc) or not len(doc) for doc in docs):
            raise ValueError(
                f"'{self.name}' needs predicates (add predicate_identifier before it, or call "
                "spacy_srl_ner.set_predicates on the Doc)."
            )
        tokens = Sentences.parsed(docs, reading=self.reading)
        return self.complete(tokens, locate_frames(tokens, docs)[0])

    def set_annotations(self, docs: Iterable[Doc], scores: list[PlacedFrame]) -> None:
        write_placed(list(docs), scores)

    def admit(self, tokens: Sentences, predicates: np.ndarray, heads: np.ndarray) -> None:
        """From now on such words are candidates of such predicates, wherever the parse has them."""
        self._admitted = np.union1d(self._admitted, pair_keys(tokens, predicates, heads))

    def add_senses(self, uses: Iterable[tuple[int | None, str, Iterable[str]]]) -> None:
        self.inventory = self.inventory.extended(uses)

    def local_scores(
        self, tokens: Sentences, candidates: Candidates, encoding: AnyEncoding = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """What needs no search: the senses' dense scores, and the (candidates, labels) scores of
        the argument factor, sparse and dense."""
        _, by_sense, by_argument = candidates
        labels = np.zeros((by_argument.offsets[-1], len(self.roles)), np.float32)
        self.templates["argument"].add_scores(
            labels, self.table("frames"), tokens, *by_argument[:2]
        )
        if self.recall_bias:
            labels[:, 0] -= self.recall_bias
        if not (encoding := encoding or self.encode(tokens)):
            return np.zeros(len(candidates.senses), np.float32), labels
        items = self._dense_items(tokens, "roles", by_argument)
        self.add_dense(labels, encoding, *items, has_null=True)
        return encoding.added(*self._dense_items(tokens, "senses", by_sense))[:, 0], labels

    def decode(
        self,
        tokens: Sentences,
        predicates: np.ndarray,
        candidates: Candidates,
        senses: np.ndarray,
        labels: np.ndarray,
    ) -> tuple[np.ndarray, ...]:
        """What `joint.decode` gives, from the two `local_scores`."""
        problem = self._problem(tokens, predicates, candidates)._replace(added_to_labels=labels)
        problem.added_to_senses[:] += senses
        setup = self._setup._replace(role_margin=self.role_margin)
        return joint.decode(*self.table("frames"), problem, setup)

    def cut_scores(self, tokens: Sentences, cuts: Cuts, encoding: AnyEncoding = None) -> np.ndarray:
        scores, encoding = np.zeros(cuts.offsets[-1], np.float32), encoding or self.encode(tokens)

        def dense(some: Cuts) -> np.ndarray:
            assert encoding
            return encoding.added(*self._dense_items(tokens, "cuts", some)).reshape(-1)

        if encoding and self.cut_margin is None:
            scores = dense(cuts)
        self.templates["cuts"].add_scores(scores, self.table("cuts"), tokens, *cuts[:2])
        if encoding and self.cut_margin is not None:
            scores += of_close_cuts(dense, cuts, scores, self.cut_margin)
        return scores

    def label(self, tokens: Sentences, predicates: np.ndarray) -> Labelling:
        candidates, encoding = self.candidates(tokens, predicates), self.encode(tokens)
        chosen, sense_leads, arguments, label_leads = self.decode(
            tokens, predicates, candidates, *self.local_scores(tokens, candidates, encoding)
        )
        owners, filled, labels = arguments.T
        heads = candidates.argument_items.slots["arg"][filled]
        cuts = list_cuts(tokens, predicates[owners], heads, labels)
        scores = self.cut_scores(tokens, cuts, encoding)
        sizes, cut_leads = choose_cuts(scores, cuts.offsets, cuts.neighbours)
        senses = zip(candidates.senses[chosen].tolist(), predicates.tolist(), strict=True)
        leads = np.concatenate([label_leads, cut_leads.reshape(-1, 2)], axis=1)
        return Labelling(
            [self.inventory.name(sense, tokens, token) for sense, token in senses],
            sense_leads[:, None],
            np.array([owners, heads - sizes[::2], heads + sizes[1::2] + 1, heads]).T,
            [self.roles[label] for label in labels.tolist()],
            leads,
        )

    def _problem(
        self,
        tokens: Sentences,
        predicates: np.ndarray,
        candidates: Candidates,
        drop: float | None = None,
    ) -> Problem:
        """Without `drop` it is for prediction, which leaves the argument factor to the caller."""
        senses, by_sense, by_argument = candidates
        columns, n_candidates = tokens.columns, by_argument.offsets[-1]

        def features(name: str, items: Items) -> np.ndarray:
            if name == "argument" and drop is None:
                return np.empty((n_candidates, 0), dtype=np.uint32)
            hashed = self.templates[name].hash(tokens, items.slots, items.values)
            return drop_features(hashed, drop or 0.0)

        values = [columns[name][predicates] for name in PREDICATE_VALUES]
        return Problem(
            predicate_values=np.array(values, dtype=np.uint32).T.copy(),
            first_sense=by_sense.offsets,
            sense_features=features("predicate", by_sense),
            sense_keys=self.inventory.keys.take(senses, axis=0),
            sense_numbers=self.inventory.numbers[senses],
            sense_meanings=self.inventory.meanings.take(senses, axis=0),
            added_to_senses=np.zeros(len(senses), dtype=np.float32),
            first_candidate=by_argument.offsets,
            follows=by_argument.values["side"],
            entities=columns["entity"][by_argument.slots["content"]],
            argument_features=features("argument", by_argument),
            pair_features=features("pairwise", by_argument),
            meaning_features=features("meanings", by_argument),
            added_to_labels=np.zeros((n_candidates, len(self.roles)), dtype=np.float32),
        )

    def _gold_senses(self, candidates: Candidates, frames: Sequence[FrameData]) -> np.ndarray:
        """Each predicate's right sense item, or -1 where that is not among its candidates."""
        wanted = np.array([self.inventory.index.get(frame.sense or "", -2) for frame in frames])
        owners = np.arange(len(frames)).repeat(np.diff(candidates.sense_items.offsets))
        right = np.flatnonzero(candidates.senses == wanted[owners])
        items = np.full(len(frames), -1)
        items[owners[right]] = right
        return items
