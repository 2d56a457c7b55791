"""Train the sparse `joint_srl` with parts switched off, as in tables 4.1, 4.2 and 7.3 of
Watanabe (2010). Each run's scores are kept, so a rerun only does what is missing."""

from pathlib import Path
from statistics import mean, stdev
from typing import Any

import spacy
import srsly
import typer

from spacy_srl_ner.formats.corpora.corpus import read_docs
from spacy_srl_ner.kernels.structures.candidates import match_spans
from spacy_srl_ner.scoring.frames import score_frames
from spacy_srl_ner.srl.context import add_tree_context
from spacy_srl_ner.srl.gold import locate_arguments, locate_frames
from spacy_srl_ner.srl.joint.items import argument_items
from spacy_srl_ner.syntax.words import Sentences, is_any

from ..scores import percent, predict, report
from ..tables import table
from ..training import train_quietly

_LOCAL = ["predicate", "argument"]
_FACTORS = {
    "predicate + argument": _LOCAL,
    "+ pairwise": [*_LOCAL, "pairwise"],
    "+ global": [*_LOCAL, "global"],
    "all four": [*_LOCAL, "pairwise", "global"],
}
_ENTITIES = {"none": [], "pairwise": ["pairwise"], "pairwise and global": ["pairwise", "global"]}
_MEASURES = {
    "CoNLL-2009": "srl_conll09_f",
    "sense": "srl_sense_acc",
    "head F1": "srl_head_f",
    "span F1": "srl_span_f",
}
_SEEDS = (0, 1, 2)
_EPOCHS = 4


def run(data: Path, cache: Path, gold_trees: bool, seed: int, **options: Any) -> dict[str, Any]:
    train = data / ("ewt/train.spacy" if gold_trees else "roles/train/ewt.spacy")
    test = data / ("ewt" if gold_trees else "roles") / "test.spacy"
    name = "-".join([str(gold_trees), str(seed), *("+".join(v) for v in options.values())])
    if not (cache / f"{name}.json").exists():
        overrides = {
            "paths.train": str(train),
            "paths.dev": str(data / "ewt/dev.spacy"),
            "paths.word_list": str(data / "word_list.json"),
            "paths.rolesets": str(data / "rolesets.json"),
            "training.seed": seed,
            "training.max_epochs": _EPOCHS,
            "components.joint_srl.entity_dropout": 0.0,
            **{f"components.joint_srl.{key}": value for key, value in options.items()},
        }
        nlp = train_quietly(Path("configs/roles.cfg"), overrides)
        given = ["tags", "parse", "ents", "predicates"]
        scores = score_frames(predict([nlp], list(read_docs(test, nlp.vocab)), given))
        cache.mkdir(parents=True, exist_ok=True)
        srsly.write_json(cache / f"{name}.json", scores)
    scores = srsly.read_json(cache / f"{name}.json")
    return scores | {role: found["f"] for role, found in scores["srl_per_role"].items()}


def pruning_table(dev: Path) -> str:
    docs = list(read_docs(dev, spacy.blank("en").vocab))
    tokens = Sentences.parsed(docs)
    (predicates, _), frames = locate_frames(tokens, docs)
    spans, _ = locate_arguments(tokens, predicates, frames)
    rows = []
    for algorithm in range(4):
        is_allowed = ~is_any(tokens.columns["tag"], "")
        items = argument_items(tokens, predicates, algorithm, is_allowed)
        matches = match_spans(add_tree_context(tokens), items.slots["arg"], items.offsets, spans)
        each = items.offsets[-1] / len(predicates)
        rows.append([str(algorithm), f"{each:.1f}", f"{100 * (matches >= 0).mean():.1f}"])
    return table(["pruning", "candidates a predicate", "arguments covered"], rows, "role-pruning")


def main(data: Path, cache: Path, output: Path) -> None:
    everything = _FACTORS["all four"]
    by_factor = {
        name: run(data, cache, False, 0, factors=factors, entity_factors=[])
        for name, factors in _FACTORS.items()
    }
    by_factor["all four, gold trees"] = run(
        data, cache, True, 0, factors=everything, entity_factors=[]
    )
    entity_keys = ["srl_head_f", "srl_span_f", "ARGM-TMP", "ARGM-LOC"]
    entity_rows = []
    for name, chosen in _ENTITIES.items():
        runs = [
            run(data, cache, False, s, factors=everything, entity_factors=chosen) for s in _SEEDS
        ]
        columns = ([100 * scores[key] for scores in runs] for key in entity_keys)
        entity_rows.append([name, *(f"{mean(c):.1f} ± {stdev(c):.1f}" for c in columns)])
    report(
        output,
        pruning_table(data / "roles/dev.spacy"),
        table(
            ["factors", *_MEASURES],
            ([name, *percent(scores, *_MEASURES.values())] for name, scores in by_factor.items()),
            "role-factors",
        ),
        table(
            ["entity features", "head F1", "span F1", "ARGM-TMP", "ARGM-LOC"],
            entity_rows,
            "role-entities",
        ),
    )


if __name__ == "__main__":
    typer.run(main)
