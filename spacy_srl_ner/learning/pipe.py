"""The spaCy side of all components that are built on hashed weights."""

import warnings
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, ClassVar, Self, TypeVar

from spacy.language import Language
from spacy.pipeline import TrainablePipe
from spacy.tokens import Doc
from spacy.training import Example, validate_examples
from spacy.vocab import Vocab
from thinc.api import Model, NumpyOps, Optimizer

from . import archive
from .archive import Archived
from .batching import limited_batches
from .examples import GetExamples, batch_notes, training_data
from .inputs import missing_layers, same_tokens
from .tables import WeightTables
from .templates import Templates
from .tokens import LITERAL, NEWEST_READING, check_reading
from .weights import Weights, quantise

T = TypeVar("T")


class SparsePipe(WeightTables, Archived, TrainablePipe):
    """A trainable component made of named weight tables and named sets of templates.

    A subclass implements `prepare`, `learn`, `predict`, `set_annotations`, `get_state` and
    `set_state`. Templates are saved with the weights, so a trained model keeps its own when the
    defaults change.
    """

    kind: ClassVar[str]  # the factory's name, which marks the saved file
    default_templates: ClassVar[Mapping[str, Templates]] = {}
    needs: ClassVar[tuple[str, ...]] = ()  # token attributes that must be set upstream
    exact_tables: ClassVar[tuple[str, ...]] = ()  # those that `quantise` leaves alone
    reading = NEWEST_READING  # the rules by which tokens become words, as in training

    def __init__(
        self,
        vocab: Vocab,
        name: str,
        tables: Mapping[str, Model],
        *,
        aggressiveness: float = 1.0,
        scorer: Callable[..., dict[str, Any]] | None = None,
    ):
        self.vocab = vocab
        self.name = name
        self.cfg: dict[str, Any] = {}
        self.scorer = scorer
        self.aggressiveness = aggressiveness
        self.templates = dict(self.default_templates)
        self.model = Model(
            self.kind, _no_forward, layers=list(tables.values()), refs=dict(tables), ops=NumpyOps()
        )
        self._notes: dict[Hashable, Any] = {}
        self._reported: set[str] = set()
        self.reset_tables()

    def prepare(self, examples: Iterable[Example]) -> None:
        """Collect labels and lexicons in one pass over the training data. The tables are zero."""
        raise NotImplementedError

    def learn(self, inputs: Sequence[Doc], gold: Sequence[Doc], drop: float) -> float:
        """Train on Docs that have what `needs` names and their gold's tokens. Returns the loss."""
        raise NotImplementedError

    def get_state(self) -> dict[str, Any]:
        """All that was learned apart from the tables: JSON data, or arrays at the top level."""
        raise NotImplementedError

    def set_state(self, state: dict[str, Any]) -> None:
        raise NotImplementedError

    def once(self, key: Hashable, work_out: Callable[[], T]) -> T:
        """A result that is kept for the rest of this update, and shared with other components."""
        if key not in self._notes:
            self._notes[key] = work_out()
        return self._notes[key]

    def report_unlearned(self, labels: Iterable[str], reason: str | None = None) -> None:
        """Warn, once for each, of gold labels that this component will not learn."""
        if new := sorted(set(labels) - self._reported):
            self._reported.update(new)
            reason = reason or "they were too rare, or absent, in the data that initialized it"
            warnings.warn(f"'{self.name}' does not learn the labels {new}: {reason}.", stacklevel=2)

    def quantise(self) -> None:
        """Round the weights to 8 bits, in which they predict faster. Training undoes it."""
        for name in self.model.ref_names:
            if name not in self.exact_tables:
                self.set_weights(name, quantise(self.weights(name)))

    def check_input(self, docs: Iterable[Doc]) -> None:
        """Raise unless there are weights and the Docs have what this component reads."""
        self.require_weights()
        for doc in docs:
            if missing := missing_layers(doc, self.needs):
                raise ValueError(f"'{self.name}' needs {' and '.join(missing)}.")

    def training_input(self, example: Example) -> Doc:
        """The Doc to learn from: upstream predictions if they are on gold tokens, else the gold."""
        predicted, gold = example.predicted, example.reference
        if (
            self.needs
            and not missing_layers(predicted, self.needs)
            and same_tokens(predicted, gold)
        ):
            return predicted
        self.check_input([gold])
        return gold

    def initialize(self, get_examples: GetExamples, *, nlp: Language | None = None) -> None:
        """Start afresh, with the labels and lexicons of all the training data."""
        self._start_afresh(training_data(get_examples, nlp, self.kind)[1])

    def update(
        self,
        examples: Iterable[Example],
        *,
        drop: float = 0.0,
        sgd: Optimizer | None = None,
        losses: dict[str, float] | None = None,
    ) -> dict[str, float]:
        self.require_weights()
        losses = {} if losses is None else losses
        losses.setdefault(self.name, 0.0)
        examples = list(examples)
        validate_examples(examples, f"{self.kind}.update")
        if examples:
            inputs = [self.training_input(example) for example in examples]
            gold = [example.reference for example in examples]
            self._notes = batch_notes(examples, self)
            try:
                losses[self.name] += self._learn_batch(inputs, gold, drop)
            finally:
                self._notes = {}
        if sgd not in (None, False):
            self.finish_update(sgd)
        return losses

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 128) -> Iterator[Doc]:
        for docs in limited_batches(stream, batch_size):
            yield from super().pipe(docs, batch_size=len(docs))

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return archive.pack(self.kind, *(self._contents() if self.is_initialized else ({}, {})))

    def load(self, data: bytes, source: str) -> Self:
        state, tables = archive.unpack(data, self.kind, source)
        if state:
            self._set_contents(state, tables, source)
        return self

    def _start_afresh(self, examples: Iterable[Example]) -> None:
        self.reset_tables()
        self.templates, self._reported = dict(self.default_templates), set()
        self.reading = type(self).reading
        for name in self.model.ref_names:
            self.model.get_ref(name).initialize()
        self.prepare(examples)

    def _learn_batch(self, inputs: Sequence[Doc], gold: Sequence[Doc], drop: float) -> float:
        return self.learn(inputs, gold, drop)

    def _contents(self) -> tuple[dict[str, Any], dict[str, Weights]]:
        """The state and the tables of the saved file."""
        templates = {name: [t.declared, t.values, t.prefix] for name, t in self.templates.items()}
        tables = {name: self.table(name) for name in self.model.ref_names}
        return {**self.get_state(), "templates": templates, "reading": self.reading}, tables

    def _set_contents(self, state: dict[str, Any], tables: dict[str, Weights], source: str) -> None:
        self.reading = state.pop("reading", LITERAL)
        check_reading(self.reading)
        for name in self.model.ref_names:
            self.set_weights(name, tables[name])
        self.templates = {name: Templates(*t) for name, t in state.pop("templates").items()}
        self.set_state(state)


def _no_forward(model: Model, X: Any, is_train: bool) -> tuple[Any, Callable]:
    raise TypeError(f"'{model.name}' groups weight tables. Call one of them: {model.ref_names}.")
