"""The encoder, the tagger and the parser."""

from typing import Any

from spacy.language import Language
from thinc.api import Model

from .shared import table_config


@Language.factory("word_encoder", assigns=["doc.tensor"], default_config={"width": 256, "depth": 2})
def make_word_encoder(nlp: Language, name: str, *, width: int, depth: int) -> Any:
    from ..syntax.encoder import WordEncoder, word_bilstm

    return WordEncoder(nlp.vocab, word_bilstm(width, depth), name)


@Language.factory(
    "onnx_encoder", assigns=["doc.tensor"], default_config={"provider": "CPUExecutionProvider"}
)
def make_onnx_encoder(nlp: Language, name: str, *, provider: str) -> Any:
    from ..syntax.onnx_encoder import OnnxEncoder

    return OnnxEncoder(nlp.vocab, name, provider)


@Language.factory(
    "chain_tagger",
    assigns=["token.tag", "token.pos", "token.lemma", "token.is_sent_start"],
    default_config={
        "model": table_config(22),
        "splitter": table_config(18),
        "dense": None,
        "aggressiveness": 1.0,
    },
    default_score_weights={"tag_acc": 0.5, "pos_acc": 0.3, "lemma_acc": 0.1, "sents_f": 0.1},
)
def make_chain_tagger(
    nlp: Language,
    name: str,
    *,
    model: Model,
    splitter: Model,
    dense: Model | None,
    aggressiveness: float,
) -> Any:
    from ..syntax.tagger import ChainTagger, score_tagger

    tables = {"tags": model, "sentences": splitter}
    return ChainTagger(
        nlp.vocab, name, tables, dense=dense, aggressiveness=aggressiveness, scorer=score_tagger
    )


@Language.factory(
    "graph_parser",
    requires=["token.tag"],
    assigns=["token.head", "token.dep"],
    default_config={
        "model": table_config(22),
        "pruner": table_config(19),
        "labeler": table_config(22),
        "dense": None,
        "max_heads": 8,
        "head_margin": 2.5,
        "dense_margin": None,
        "aggressiveness": 1.0,
    },
    default_score_weights={"dep_uas": 0.0, "dep_las": 1.0},
)
def make_graph_parser(
    nlp: Language,
    name: str,
    *,
    model: Model,
    pruner: Model,
    labeler: Model,
    dense: Model | None,
    max_heads: int,
    head_margin: float,
    dense_margin: float | None,
    aggressiveness: float,
) -> Any:
    from ..syntax.parser import GraphParser

    return GraphParser(
        nlp.vocab,
        name,
        {"parts": model, "pruner": pruner, "labels": labeler},
        dense=dense,
        max_heads=max_heads,
        head_margin=head_margin,
        dense_margin=dense_margin,
        aggressiveness=aggressiveness,
    )
