"""Gold Docs paired with predictions, from a pipeline or from a file."""

import logging
import warnings
from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from ..annotations.referents import cluster_keys
from ..annotations.storage import is_partial, mark_partial, read_frames
from ..formats.articles.docs import PASSAGES_KEY, passages_of, with_passages
from ..formats.corpora.corpus import GIVEN_LAYERS, input_doc
from ..formats.corpora.iob import ID_KEY
from ..ready.tasks import CONCEPTS, ENTITIES, NAMES, REFERENTS, RELATIONS, ROLES
from ..scoring.entities import entities_of, has_entities
from .pipelines import Pipeline

_NAME_LABELS = {"per", "person", "org", "organisation", "organization", "loc", "location", "gpe"}
_NOTHING = "tokens"
_ASSIGNS = {"tags": "token.tag", "parse": "token.dep"}

_logger = logging.getLogger("spacy_srl_ner")


def given_layers(option: str) -> set[str]:
    layers = {name.strip() for name in option.split(",")} - {_NOTHING, ""}
    if unknown := layers - set(GIVEN_LAYERS):
        known = ", ".join((_NOTHING, *GIVEN_LAYERS))
        raise ValueError(f"--given takes {known}, and not '{min(unknown)}'.")
    return layers


def pipeline_for(
    gold: Sequence[Doc],
    model: str | None,
    pipes: Sequence[str] | None,
    spans_key: str,
    given: Collection[str] = (),
    names: Path | None = None,
) -> Language:
    """By default, the ready-made components whose kind of annotation the gold has."""
    has_frames = any(map(read_frames, gold))
    if not model and not pipes and "concepts" in given:
        pipes = [ROLES.factory, RELATIONS.factory]
    elif not model and not pipes:
        # The entities beside frames are names, as in OntoNotes, unless they are in the span group.
        is_tagged = any(
            spans_key in doc.spans or (not has_frames and has_entities(doc, spans_key))
            for doc in gold
        )
        labels = {span.label_.lower() for doc in gold for span in entities_of(doc, spans_key)}
        task = NAMES if spans_key == NAMES.spans_key or labels & _NAME_LABELS else ENTITIES
        pipes = [ROLES.factory] * has_frames + [task.factory] * is_tagged
        if not has_frames and any(map(cluster_keys, gold)):
            pipes += [*REFERENTS.reads, REFERENTS.factory]
    return Pipeline.from_options(model, pipes, names=names).load()


def predict(nlp: Language, gold: Iterable[Doc], given: Collection[str]) -> Iterator[Example]:
    """Run on the gold tokens and the `given` layers, without the components that replace those."""
    skipped = []
    reads_entities = bool({CONCEPTS.factory, RELATIONS.factory} & {*nlp.pipe_factories.values()})
    for name, pipe in nlp.pipeline:
        meta = nlp.get_pipe_meta(name)
        if any(layer in given and target in meta.assigns for layer, target in _ASSIGNS.items()):
            skipped.append(name)
        if "spans" in given and meta.factory == ENTITIES.factory and reads_entities:
            skipped.append(name)
        if "concepts" in given and meta.factory in (ENTITIES.factory, CONCEPTS.factory):
            skipped.append(name)
        if "predicates" in given and meta.factory == "predicate_identifier":
            skipped.append(name)
        if "predicates" in given and meta.factory == ROLES.factory:
            pipe.predicates = "given"
        if meta.factory == ROLES.factory and _ASSIGNS.keys() & given:
            _logger.warning("'%s' uses its own tags and parse, not the gold ones.", name)
    # The pipeline's strings are in its own Vocab.
    adopted = [Doc(nlp.vocab).from_bytes(doc.to_bytes()) for doc in gold]
    inputs = (_input(nlp, doc, given) for doc in adopted)
    return map(Example, nlp.pipe(inputs, disable=skipped), adopted)


def _input(nlp: Language, gold: Doc, given: Collection[str]) -> Doc:
    """A corpus of offsets has no gold tokens: ours were split to fit its entities, and would
    give them away."""
    passages = passages_of(gold)
    if passages is None or set(given) - {"sents"}:
        doc = input_doc(gold, list(given))
        if passages is not None:
            doc.user_data[PASSAGES_KEY] = gold.user_data[PASSAGES_KEY]
        return doc
    return with_passages(nlp.make_doc(gold.text), passages)


def in_gold_order(predicted: Sequence[Doc], gold: Sequence[Doc]) -> Sequence[Doc]:
    """Sorted by id, where both have the same ids, since a folder's order is that of its names."""
    by_id = {str(doc.user_data.get(ID_KEY)): doc for doc in predicted}
    wanted = [str(doc.user_data.get(ID_KEY)) for doc in gold]
    is_matched = len(by_id) == len(predicted) and sorted(by_id) == sorted(wanted)
    return [by_id[name] for name in wanted] if is_matched else predicted


def pair(predicted: Iterable[Doc], gold: Iterable[Doc]) -> Iterator[Example]:
    """Pair Docs of the same text. Where two files divide it differently, Docs are joined."""
    streams = iter(predicted), iter(gold)
    docs: tuple[list[Doc], list[Doc]] = ([], [])
    texts = ["", ""]
    while True:
        side = len(texts[1]) < len(texts[0])
        doc = next(streams[side], None)
        if doc is None:
            break
        docs[side].append(doc)
        texts[side] += "".join(doc.text.split())
        if not (texts[0].startswith(texts[1]) or texts[1].startswith(texts[0])):
            raise ValueError(f"The predictions and the gold differ in text near '{doc[:8]} ...'.")
        if texts[0] and texts[0] == texts[1]:
            yield Example(_join(docs[0]), _join(docs[1]))
            docs, texts = ([], []), ["", ""]
    if any(texts) or any(doc.text.strip() for doc in streams[1]):
        raise ValueError(f"The {'gold ends' if side else 'predictions end'} too soon.")


def _join(docs: list[Doc]) -> Doc:
    if len(docs) == 1:
        return docs[0]
    with warnings.catch_warnings(action="ignore"):  # that ids are dropped
        joined = Doc.from_docs(docs)
    if any(map(is_partial, docs)):
        mark_partial(joined)
    return joined
