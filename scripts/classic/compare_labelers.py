"""Train every role labeler on gold and on predicted syntax, and print their scores."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import spacy
import typer
from spacy.training import Example

from spacy_srl_ner.scoring.phrases import score_phrases

from ..scores import percent
from ..tables import named, table
from .labeler_bounds import oracle_table, pruning_table
from .labeler_runs import SYNTAX_FOLDERS, Run, Runs, keep_verbs

# Each config's name in the table, and its paper's F1 by syntax, with the corpus that it is from.
_LABELERS = {
    "roles": ("`joint_srl`", {}),
    "tree_toutanova": (
        "`tree_srl`, Toutanova",
        {"predicted": "80.3, CoNLL-2005", "gold": "91.2, PropBank 2004"},
    ),
    "tree_park": ("`tree_srl`, Park", {"predicted": "72.7, CoNLL-2005"}),
    "chunk_svm": ("`chunk_srl`, SVM", {"predicted": "64.0, CoNLL-2004"}),
    "chunk_memm": ("`chunk_srl`, MEMM", {"predicted": "59.1, CoNLL-2004"}),
    "chunk_tbl": ("`chunk_srl`, TBL", {"predicted": "60.7, CoNLL-2004"}),
}
_SPAN = ("srl_span_p", "srl_span_r", "srl_span_f")
_LABEL_SETS = ("core", "coarse", "all")
_TASKS = {"id": "identification", "cls": "classification", "idcls": "both"}


def comparison(runs: Runs) -> str:
    rows = []
    for syntax in ("predicted", "gold"):
        for config, (name, papers) in _LABELERS.items():
            scores = runs.scores(Run(config, syntax))
            costs = (
                f"{scores['training_seconds']:.0f}",
                f"{round(scores['words_per_second'], -3):,.0f}",
            )
            measures = percent(scores, *_SPAN, "srl_sense_acc")
            rows.append([f"{name}, {syntax}", *measures, *costs, papers.get(syntax, "")])
    header = ["labeler and syntax", "P", "R", "F1", "sense", "training, s", "words/s"]
    return table([*header, "paper's F1, on another corpus"], rows)


def syntax_quality(runs: Runs) -> str:
    vocab = spacy.blank("en").vocab
    gold, predicted = (runs.docs(syntax, "test", vocab) for syntax in SYNTAX_FOLDERS)
    examples = list(map(Example, predicted, gold))
    scores = score_phrases(examples)
    scores.update(spacy.scorer.Scorer.score_token_attr(examples, "tag"))
    scores.update(spacy.scorer.Scorer.score_deps(examples, "dep", getter=lambda t, _: t.dep_))
    keys = ("tag_acc", "dep_las", "bracket_f", "chunk_f", "clause_f")
    header = ["split", "tag accuracy", "LAS", "bracket F1", "chunk F1", "clause F1"]
    return table(header, [["test", *percent(scores, *keys)]])


def variants(first: str, scored: Mapping[str, dict[str, Any]]) -> str:
    rows = [[name, *percent(scores, *_SPAN)] for name, scores in scored.items()]
    return table([first, "P", "R", "F1"], rows)


def ablation(runs: Runs) -> str:
    def variant(name: str, **settings: Any) -> dict[str, Any]:
        return runs.scores(Run("tree_toutanova", "gold", name, settings))

    scored = {
        "local, baseline features": variant(
            "baseline", local_features=["baseline"], joint_features=[]
        ),
        "+ missing subject, projected path": variant(
            "displaced", local_features=["baseline", "displaced"], joint_features=[]
        ),
        "+ extra features: the local model": runs.scores(Run("tree_toutanova", "gold"), n_best=1),
        "joint, local features": variant("joint-local", joint_features=["local"]),
        "+ whole label sequences": variant("sequence", joint_features=["local", "sequence"]),
        "+ syntactic, repetition, extra: the joint model": variant(""),
    }
    keys = [f"srl_{labels}_idcls_{m}" for labels in ("core", "all") for m in ("f", "acc")]
    rows = [[name, *percent(scores, "srl_span_f", *keys)] for name, scores in scored.items()]
    return table(["model", "span F1", "core F1", "core frames", "all F1", "all frames"], rows)


def measures(runs: Runs) -> str:
    scores = runs.scores(Run("tree_toutanova", "gold"))
    columns = [(labels, measure) for labels in _LABEL_SETS for measure in ("f", "acc")]
    rows = [
        [name, *percent(scores, *(f"srl_{labels}_{task}_{m}" for labels, m in columns))]
        for task, name in _TASKS.items()
    ]
    header = [f"{labels} {'F1' if m == 'f' else 'frames'}" for labels, m in columns]
    return table(["task", *header], rows)


def all_tables(runs: Runs) -> dict[str, str]:
    park, memm, toutanova = (
        Run(config, "predicted") for config in ("tree_park", "chunk_memm", "tree_toutanova")
    )
    tables = {
        "comparison": comparison(runs),
        "syntax": syntax_quality(runs),
        "ablation": ablation(runs),
        "measures": measures(runs),
    }
    one_phase = park._replace(variant="one-phase", settings={"two_phase": False})
    tables["phases"] = variants("phases", {"one": runs.scores(one_phase), "two": runs.scores(park)})
    parses = {
        "local, 1 parse": runs.scores(toutanova, n_best=1, n_parses=1),
        "joint, 1 parse": runs.scores(toutanova, n_parses=1),
        "joint, 5 parses": runs.scores(toutanova, n_parses=5),
        "joint, 10 parses": runs.scores(toutanova),
    }
    tables["parses"] = variants("model", parses)
    gis = memm._replace(variant="gis", settings={"optimizer": "gis", "smooth_below": 10_000})
    trainers = {"L-BFGS": runs.scores(memm), "GIS, prior only below 10,000": runs.scores(gis)}
    tables["optimizers"] = variants("training", trainers)
    nlp = runs.model(Run("tree_toutanova", "gold"))
    test = keep_verbs(runs.docs("gold", "test", nlp.vocab))
    tables["oracle"] = oracle_table(nlp.get_pipe("tree_srl"), test)
    gold, predicted = (runs.docs(syntax, "train", nlp.vocab) for syntax in SYNTAX_FOLDERS)
    tables["pruning"] = pruning_table(keep_verbs(gold), predicted)
    return tables


def main(data: Path, models: Path, metrics: Path) -> None:
    for name, content in all_tables(Runs(data, models, metrics)).items():
        print(named(f"classic-{name}", content))


if __name__ == "__main__":
    typer.run(main)
