"""Stopwatches round the stages of `srl` and `bio_ner`."""

from collections.abc import Callable
from importlib import import_module
from time import perf_counter
from typing import Any

from spacy.language import Language

# Each stage's functions, none of which calls another.
_STAGES = {
    "srl": {
        "Docs to arrays, and spelling": [
            "syntax.words:Sentences.__init__",
            "syntax.words:Sentences.add_words",
        ],
        "sentences": ["syntax.tagger:ChainTagger.split"],
        "BiLSTM": ["syntax.encoder:WordEncoder.encode"],
        "tags and lemmas": ["syntax.tagger:ChainTagger.tag", "syntax.tagger:ChainTagger.lemmatize"],
        "parser": ["syntax.parser:GraphParser.parse"],
        "predicates": ["srl.predicates:PredicateIdentifier.identify"],
        "senses, roles and spans": ["srl.joint.pipe:JointSrl.label"],
        "writing to the Docs": [
            "srl.joint.pipe:place_frames",
            "ready.srl:write_placed",
            "ready.srl:write_sentences",
        ],
    },
    "bio_ner": {
        "Docs to arrays, and spelling": ["ner.pieces:Pieces.__init__"],
        "features, linear model and BiLSTM": ["ner.boundary.pipe:TermBoundary.scored"],
        "likely spans": ["ner.boundary.pipe:TermBoundary.candidates"],
        "labeler": ["ner.labeler.pipe:TermLabeler.choose"],
        "rules": ["ner.corrections.rule_sets:RuleSet.correct"],
        "writing to the Docs": ["ner.pieces:Pieces.to_entities", "ready.bio_ner:write_entities"],
    },
}


def watch(nlp: Language) -> dict[str, float]:
    """The seconds of each stage of a pipeline with one component, which grow as it runs."""
    spent = {"tokenizer": 0.0}

    def timed(function: Callable[..., Any], stage: str) -> Callable[..., Any]:
        def run(*arguments: Any, **options: Any) -> Any:
            start = perf_counter()
            result = function(*arguments, **options)
            spent[stage] += perf_counter() - start
            return result

        return run

    nlp.tokenizer = timed(nlp.tokenizer, "tokenizer")
    for stage, functions in _STAGES[nlp.pipe_names[0]].items():
        spent[stage] = 0.0
        for module, _, path in (function.partition(":") for function in functions):
            owner, (*classes, name) = import_module(f"spacy_srl_ner.{module}"), path.split(".")
            owner = getattr(owner, classes[0]) if classes else owner
            setattr(owner, name, timed(getattr(owner, name), stage))
    return spent
