"""What the labelers over phrase trees and chunks have in common: senses, settings and frames.

A log-linear model over the neighbouring words and chunks chooses each sense first. An auxiliary
sense gets no arguments. An argument's `head` comes from the Doc's dependency parse if it has one,
and otherwise from its chunks.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab

from ..annotations import phrases
from ..annotations.roles import AUXILIARY_SENSES
from ..annotations.storage import (
    ArgumentData,
    FrameData,
    extension_keys,
    was_searched,
    write_frames,
)
from ..kernels.decoders.joint_factors import SENSE_KEYS
from ..kernels.linear.hashing import ABSENT
from ..learning.linear import sparse_linear
from ..learning.losses import group_log_softmax
from ..learning.stochastic import Choices, Schedule, fit_chooser, group_argmax
from ..learning.tokens import LITERAL, offsets_of
from ..scoring.arguments import score_frames_and_arguments
from ..syntax.shallow import PhraseSentences
from ..syntax.word_list import WordClassPipe
from .gold import locate_arguments, locate_frames
from .inventory import Inventory, read_rolesets_file
from .senses import sense_choices
from .settings import Setting, read_settings

NO_ROLE = ""
_SENSE_BITS = 20
_SENSE_SCHEDULE = Schedule(epochs=5, rate=0.2, dropout=0.2)
_CONTEXT_AT_ONCE = 50_000  # the sum of the predicates' sentence lengths, which bounds memory


class Arguments(NamedTuple):
    owners: np.ndarray  # the number of each argument's predicate
    starts: np.ndarray
    ends: np.ndarray
    roles: np.ndarray  # strings
    scores: np.ndarray

    def take(self, chosen: np.ndarray) -> "Arguments":
        return Arguments(*(array[chosen] for array in self))

    def within(self, some: slice) -> "Arguments":
        """The arguments of a run of predicates, numbered from its first."""
        own = self.take((some.start <= self.owners) & (self.owners < some.stop))
        return own._replace(owners=own.owners - some.start)

    @classmethod
    def join(cls, parts: Iterable["Arguments"]) -> "Arguments":
        """All of them, in order of predicate and start."""
        joined = cls(*map(np.concatenate, zip(*parts, strict=True)))
        return joined.take(np.lexsort((joined.starts, joined.owners)))


class PhraseSrl(WordClassPipe):
    """A subclass implements `fit` and `labeler`, and adds what it learned to the state.

    These methods need all their data at once, so they learn in `initialize`.
    """

    default_settings: ClassVar[Mapping[str, Setting]]
    table_names: ClassVar[Sequence[str]] = ()  # hashed tables, each of the setting `bits`
    needs_trees: ClassVar[bool] = False
    needs = ("TAG",)
    reading = LITERAL
    roles: Sequence[str] = (NO_ROLE,)

    def __init__(self, vocab: Vocab, name: str, settings: Mapping[str, Any]):
        self.settings = read_settings(self.kind, self.default_settings, settings)
        tables = {table: sparse_linear(self.settings["bits"]) for table in self.table_names}
        tables["senses"] = sparse_linear(_SENSE_BITS)
        super().__init__(vocab, name, tables, scorer=score_frames_and_arguments)
        self._is_fresh = self._reads_lemmas = False

    def fit(self, tokens: PhraseSentences, predicates: np.ndarray, gold: Arguments) -> None:
        raise NotImplementedError

    def labeler(self, tokens: PhraseSentences) -> Callable[[np.ndarray], Arguments]:
        """A function from a run of this batch's predicates to their arguments."""
        raise NotImplementedError

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(self.roles[1:])

    def choose_roles(self, roles: np.ndarray) -> None:
        """Keep those that have at least the share `rarest_role`."""
        least = self.settings["rarest_role"] * len(roles)
        self.roles = [NO_ROLE, *sorted(r for r, n in Counter(roles.tolist()).items() if n >= least)]
        self.report_unlearned(set(roles.tolist()) - set(self.roles), "they are under rarest_role")
        if not self.labels:
            raise ValueError(f"No role is common enough for '{self.name}'. Lower rarest_role.")

    def role_labels(self, roles: np.ndarray) -> np.ndarray:
        """Indices into `self.roles`, and 0 for a role that is not among them."""
        numbers = {role: label for label, role in enumerate(self.roles)}
        return np.array([numbers.get(role, 0) for role in roles.tolist()], dtype=np.int64)

    def role_names(self, labels: np.ndarray) -> np.ndarray:
        return np.array(self.roles, dtype=object)[labels]

    def read(self, docs: Sequence[Doc], max_trees: int = 1) -> PhraseSentences:
        tokens = PhraseSentences(docs, self.name, max_trees=max_trees, needs_trees=self.needs_trees)
        self.add_word_classes(tokens)
        return tokens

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
        self._rolesets, self._reads_lemmas = read_rolesets_file(rolesets), False
        super().initialize(
            get_examples,
            nlp=nlp,
            word_list=word_list,
            sparse_from=sparse_from,
            start_from=start_from,
        )
        self._rolesets, self._is_fresh = {}, True

    def training_input(self, example: Example) -> Doc:
        doc = super().training_input(example)
        return doc if extension_keys(doc, phrases.EXTENSION) else example.reference

    def set_learning_state(self, state: Mapping[str, np.ndarray]) -> None:
        self._is_fresh = True

    def prepare(self, examples: Iterable[Example]) -> None:
        examples = list(examples)
        docs = [self.training_input(example) for example in examples]
        tokens = self.read(docs)
        (predicates, _), frames = locate_frames(tokens, [eg.reference for eg in examples])
        gold = gold_arguments(tokens, predicates, frames)
        if not len(gold.owners):
            raise ValueError(f"'{self.name}' found no gold frames in the training data.")
        self._fit_senses(tokens, predicates, frames)
        is_taught = np.array(
            [bool(f.arguments or (f.sense and f.sense not in AUXILIARY_SENSES)) for f in frames]
        )
        gold = gold._replace(owners=offsets_of(is_taught)[gold.owners])
        self.fit(tokens, predicates[is_taught], gold)
        self._reads_lemmas = all(doc.has_annotation("LEMMA") for doc in docs)

    def learn(self, inputs: Sequence[Doc], gold: Sequence[Doc], drop: float) -> float:
        if not self._is_fresh:
            raise ValueError(
                f"'{self.name}' learns from its whole corpus in `initialize`, and cannot be "
                "updated. Train it anew, or list it under training.frozen_components."
            )
        return 0.0

    def get_state(self) -> dict[str, Any]:
        return {
            **super().get_state(),
            **self.inventory.get_state(),
            "roles": self.roles,
            "reads_lemmas": self._reads_lemmas,
        }

    def set_state(self, state: dict[str, Any]) -> None:
        super().set_state(state)
        self.inventory = Inventory(state)
        self.roles, self._reads_lemmas = state["roles"], state["reads_lemmas"]

    def predict(self, docs: Iterable[Doc]) -> list[list[FrameData]]:
        docs = list(docs)
        self.check_input(docs)
        tokens = self.read(docs, self.settings.get("n_parses", 1))
        (predicates, certainties), _ = locate_frames(tokens, docs)
        frames: list[list[FrameData]] = [[] for _ in docs]
        if not len(predicates):
            return frames
        senses, scores = self.choose_senses(tokens, predicates)
        arguments = self._arguments(tokens, predicates, senses, certainties)
        for token, sense, own, score, certainty in zip(
            predicates.tolist(),
            senses,
            arguments,
            (scores * certainties).round(4).tolist(),
            certainties.tolist(),
            strict=True,
        ):
            place = int(tokens.index_in_doc[token])
            frames[tokens.doc_of[token]].append(FrameData(place, sense, own, score, certainty))
        return frames

    def set_annotations(self, docs: Iterable[Doc], scores: list[list[FrameData]]) -> None:
        for doc, frames in zip(docs, scores, strict=True):
            write_frames(doc, frames)

    def check_input(self, docs: Iterable[Doc]) -> None:
        docs = list(docs)
        super().check_input(docs)
        for doc in docs:
            if all(token.is_space for token in doc):
                continue
            if self._reads_lemmas and not doc.has_annotation("LEMMA"):
                raise ValueError(
                    f"'{self.name}' was trained with lemmas, and needs them (add chain_tagger or "
                    "a lemmatizer before it)."
                )
            if not was_searched(doc):
                raise ValueError(
                    f"'{self.name}' needs predicates (add predicate_identifier before it, or call "
                    "spacy_srl_ner.set_predicates on the Doc)."
                )

    def _arguments(
        self,
        tokens: PhraseSentences,
        predicates: np.ndarray,
        senses: Sequence[str],
        certainties: np.ndarray,
    ) -> list[list[ArgumentData]]:
        arguments: list[list[ArgumentData]] = [[] for _ in senses]
        numbers = np.flatnonzero([sense not in AUXILIARY_SENSES for sense in senses])
        if not len(numbers):
            return arguments
        label, parts = self.labeler(tokens), []
        for some in runs(tokens, predicates[numbers]):
            part = label(predicates[numbers[some]])
            parts.append(part._replace(owners=numbers[some][part.owners]))
        found, index = Arguments.join(parts), tokens.index_in_doc
        described = map(
            ArgumentData,
            found.roles.tolist(),
            index[found.starts].tolist(),
            (index[found.ends - 1] + 1).tolist(),
            index[tokens.span_heads(found.starts, found.ends)].tolist(),
            (found.scores * certainties[found.owners]).round(4).tolist(),
        )
        for owner, argument in zip(found.owners.tolist(), described, strict=True):
            arguments[owner].append(argument)
        return arguments

    def _fit_senses(
        self, tokens: PhraseSentences, predicates: np.ndarray, frames: Sequence[FrameData]
    ) -> None:
        seen = [
            (tokens.lemma_text(token), frame.sense, [a.role for a in frame.arguments])
            for token, frame in zip(predicates.tolist(), frames, strict=True)
            if frame.sense
        ]
        self.inventory = Inventory.build(self._rolesets, seen)
        wanted = np.array([self.inventory.index.get(frame.sense or "", -1) for frame in frames])
        self._add_sense_columns(tokens, predicates, wanted)
        choices, senses = self._sense_choices(tokens, predicates)
        sizes = np.diff(choices.offsets)
        is_right = senses == wanted.repeat(sizes)
        is_useful = np.logical_or.reduceat(is_right, choices.offsets[:-1]) & (sizes > 1)
        kept = is_useful.repeat(sizes)
        useful = Choices.plain(offsets_of(sizes[is_useful]), choices.features[kept])
        weights = fit_chooser(self.weights("senses"), useful, is_right[kept], _SENSE_SCHEDULE)
        self.set_weights("senses", weights)

    def choose_senses(
        self, tokens: PhraseSentences, predicates: np.ndarray
    ) -> tuple[list[str], np.ndarray]:
        """Each sense and its probability. The tokens gain the senses' keys as columns."""
        choices, senses = self._sense_choices(tokens, predicates)
        scores = group_log_softmax(choices.scores(self.weights("senses")), choices.offsets)
        best = group_argmax(scores, choices.offsets)
        self._add_sense_columns(tokens, predicates, senses[best])
        pairs = zip(senses[best].tolist(), predicates.tolist(), strict=True)
        return [self.inventory.name(s, tokens, token) for s, token in pairs], np.exp(scores[best])

    def _sense_choices(
        self, tokens: PhraseSentences, predicates: np.ndarray
    ) -> tuple[Choices, np.ndarray]:
        return sense_choices(tokens, predicates, self.inventory, self.templates["senses"])

    def _add_sense_columns(
        self, tokens: PhraseSentences, predicates: np.ndarray, senses: np.ndarray
    ) -> None:
        for name, keys in zip(SENSE_KEYS, self.inventory.keys[senses].T, strict=True):
            tokens.columns[name] = np.full(len(tokens), ABSENT, dtype=np.uint32)
            tokens.columns[name][predicates] = keys


def runs(tokens: PhraseSentences, predicates: np.ndarray) -> Iterator[slice]:
    """Consecutive predicates that are few enough to handle at once."""
    context = offsets_of(np.diff(tokens.starts)[tokens.sentence_of[predicates]])[:-1]
    firsts = np.unique(context // _CONTEXT_AT_ONCE, return_index=True)[1].tolist()
    return map(slice, firsts, [*firsts[1:], len(predicates)])


def gold_arguments(
    tokens: PhraseSentences, predicates: np.ndarray, frames: Sequence[FrameData]
) -> Arguments:
    """The arguments that lie within their predicate's sentence."""
    spans, roles = locate_arguments(tokens, predicates, frames)
    owners, starts, ends, _ = spans.T
    sentences = tokens.sentence_of[predicates[owners]]
    is_inside = (tokens.starts[sentences] <= starts) & (ends <= tokens.starts[sentences + 1])
    gold = Arguments(owners, starts, ends, np.array(roles, dtype=object), np.ones(len(roles)))
    return Arguments.join([gold.take(is_inside & (starts < ends))])
