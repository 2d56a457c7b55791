"""The Examples that a component is given: all of them to initialize, and a batch to update."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any, NamedTuple

from spacy.language import Language
from spacy.training import Corpus, Example, JsonlCorpus, validate_get_examples
from spacy.util import logger, registry, resolve_dot_names

from .batching import chunks

GetExamples = Callable[[], Iterable[Example]]

_SAMPLE_SIZE = 10  # Docs from which a tok2vec infers its shape
_WORDS_PER_CHUNK = 20_000
_MOST_STEPS = 20_000  # spaCy's default max_steps


def training_data(
    get_examples: GetExamples, nlp: Language | None, kind: str
) -> tuple[list[Example], Iterator[Example]]:
    """The first few Examples that have tokens, and one pass over them all, those included."""
    if not callable(get_examples):
        validate_get_examples(get_examples, f"{kind}.initialize")
    examples = filter(len, _every_example(get_examples, nlp))
    sample = list(islice(examples, _SAMPLE_SIZE))
    validate_get_examples(lambda: sample, f"{kind}.initialize")
    return sample, chain(sample, examples)


def _every_example(get_examples: GetExamples, nlp: Language | None) -> Iterable[Example]:
    # With max_epochs = -1, `spacy train` passes on 100 Examples. So we go to its corpus ourselves.
    if nlp is None or getattr(get_examples, "__module__", "") != "spacy.training.initialize":
        return get_examples()
    config = nlp.config.interpolate()
    training = config["training"]
    (corpus,) = resolve_dot_names(config, [training["train_corpus"]])
    if getattr(corpus, "is_streamed", False):
        return corpus.every_example(nlp)
    if training["max_epochs"] != -1:
        return get_examples()
    if isinstance(corpus, Corpus | JsonlCorpus) or hasattr(corpus, "every_example"):
        return corpus(nlp)
    return _as_far_as_training(corpus(nlp), training)


def _as_far_as_training(examples: Iterable[Example], training: dict[str, Any]) -> Iterator[Example]:
    """The Examples of a reader that may never end, up to the last step of the run."""
    batcher = registry.resolve({"batcher": training["batcher"]})["batcher"]
    batches = iter(batcher(examples))
    for batch in islice(batches, (training["max_steps"] or _MOST_STEPS) + 1):
        yield from batch
    if not training["max_steps"] and next(batches, None):
        logger.warning("Labels and vocabularies come from the first %d batches.", _MOST_STEPS)


def in_chunks(examples: Iterable[Example]) -> Iterator[list[Example]]:
    """Lists that are long enough for array code and short enough for memory."""
    return chunks(examples, len, _WORDS_PER_CHUNK, _WORDS_PER_CHUNK)


class _Batch(NamedTuple):
    examples: list[Example]
    readers: set[int]
    notes: dict[Any, Any]


_latest = _Batch([], set(), {})


def batch_notes(examples: Sequence[Example], component: object) -> dict[Any, Any]:
    """A dict that all components share during one update, for what they work out from its gold.

    A component that comes back to the same Examples starts a new update, as they may have changed.
    """
    global _latest
    batch = _latest
    if batch.examples != examples or id(component) in batch.readers:
        batch = _latest = _Batch(list(examples), set(), {})
    batch.readers.add(id(component))
    return batch.notes
