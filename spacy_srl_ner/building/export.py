"""A pipeline with a PyTorch transformer, turned into one with `onnx_encoder`."""

import logging
from collections.abc import Sequence
from itertools import islice
from typing import Any

from spacy.language import Language
from spacy.pipeline.tok2vec import Tok2VecListener
from spacy.tokens import Doc
from spacy.util import load_model_from_config

from ..syntax.subwords import Subwords
from ..syntax.words import Sentences

_SAMPLE_SIZE = 100  # sentences from which the 8-bit scales are taken
_MOST_SUBWORDS = 512
_LISTENER = "spacy-transformers.TransformerListener.v1"
_POOLING = "reduce_mean.v1"
_BY_SENTENCE = "spacy-transformers.sent_spans.v1"

_logger = logging.getLogger("spacy_srl_ner")


def subwords_of(model: Any, tokenizer: Any, *, marks_case: bool = False) -> Subwords:
    """For a Hugging Face model and its tokenizer, which is left as it is."""
    if not (backend := getattr(tokenizer, "backend_tokenizer", None)):
        raise ValueError("The transformer needs a fast tokenizer: set use_fast = true.")
    # RoBERTa's first two positions are not for subwords.
    limit = min(getattr(model.config, "max_position_embeddings", 2**31) - 2, _MOST_SUBWORDS)
    return Subwords(type(backend).from_str(backend.to_str()), limit, marks_case=marks_case)


def with_onnx_encoder(
    nlp: Language, name: str, model: Any, subwords: Subwords, sample: Sequence[Doc]
) -> Language:
    """A copy of the pipeline in which this Hugging Face model stands for the component `name`."""
    try:
        from .onnx_graph import export_graph
    except ImportError as error:
        raise ValueError(
            f"Bundling a transformer needs the package {error.name or 'onnxruntime'}. "
            'In a copy of the source, run: python -m pip install ".[transformers]"'
        ) from error
    config, width = nlp.config.interpolate(), model.config.hidden_size
    config["components"][name] = {"factory": "onnx_encoder"}
    config["initialize"]["components"].pop(name, None)
    for listener in nlp.get_pipe(name).listening_components:
        block = {"@architectures": "spacy.Tok2VecListener.v1", "width": width, "upstream": "*"}
        config["components"][listener]["dense"]["tok2vec"] = block
    copy = load_model_from_config(config, vocab=nlp.vocab, auto_fill=True)
    for other, component in nlp.pipeline:
        if other != name:
            copy.get_pipe(other).from_bytes(_listening_to_tensors(component, width))
    windows = list(islice(subwords.windows(Sentences(sample[:_SAMPLE_SIZE])), _SAMPLE_SIZE))
    copy.get_pipe(name).fill(export_graph(model, windows), subwords)
    return copy


def _listening_to_tensors(component: Any, width: int) -> bytes:
    if not (dense := getattr(component, "dense", None)):
        return component.to_bytes(exclude=["vocab"])
    own = dense.layers[0]
    try:
        dense.layers[0] = Tok2VecListener("*", width)
        dense.set_ref("tok2vec", dense.layers[0])
        return component.to_bytes()
    finally:
        dense.layers[0] = own
        dense.set_ref("tok2vec", own)


def export_transformer(nlp: Language, sample: Sequence[Doc]) -> Language:
    """The pipeline without PyTorch, if it has spacy-transformers' `transformer`. Else itself."""
    config = nlp.config.interpolate()["components"]
    names = [name for name in nlp.pipe_names if config[name].get("factory") == "transformer"]
    if len(names) != 1:
        return nlp
    transformer = nlp.get_pipe(names[0])
    for name in nlp.pipe_names:
        block = (config[name].get("dense") or {}).get("tok2vec", {})
        is_mean = block.get("pooling", {}).get("@layers") == _POOLING
        is_fit = block.get("@architectures") == _LISTENER and is_mean
        if (block or name in transformer.listening_components) and not is_fit:
            raise ValueError(
                f"To be bundled with a transformer, '{name}' must read it through a dense scorer's "
                f"{_LISTENER}, with the pooling {_POOLING}. Use the pipeline as it is, with "
                "spacy.load or --model."
            )
    if config[names[0]]["model"]["get_spans"].get("@span_getters") != _BY_SENTENCE:
        _logger.warning(
            "A bundle's transformer reads a sentence at a time, and '%s' was not trained with %s. "
            "Compare the scores.",
            names[0],
            _BY_SENTENCE,
        )
    model = transformer.model.transformer
    subwords = subwords_of(model, transformer.model.tokenizer)
    return with_onnx_encoder(nlp, names[0], model, subwords, sample)
