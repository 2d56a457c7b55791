"""Score the bundled `srl` weights, and plot how well their scores are calibrated."""

from collections.abc import Sequence
from pathlib import Path

import spacy
import typer
from matplotlib.figure import Figure
from spacy.pipeline.dep_parser import parser_score
from spacy.scorer import Scorer
from spacy.training import Example

import spacy_srl_ner
from spacy_srl_ner.formats.corpora.corpus import read_docs
from spacy_srl_ner.formats.corpora.kinds import read_corpus
from spacy_srl_ner.ready.syntax import SyntaxChain
from spacy_srl_ner.scoring.frames import score_frames
from spacy_srl_ner.syntax.tagger import score_tagger

from ..scores import mean_gap, percent, predict, reliability, report
from ..tables import table

_COLUMNS = {
    "span P": "srl_span_p",
    "span R": "srl_span_r",
    "span F1": "srl_span_f",
    "head F1": "srl_head_f",
    "predicate F1": "srl_predicate_f",
    "sense": "srl_sense_acc",
}


def plot_reliability(examples: Sequence[Example], path: Path) -> list[list[str]]:
    """Plots accuracy against score. Returns the mean gap of each kind."""
    figure = Figure(figsize=(4.5, 4.5), layout="constrained")
    axes = figure.subplots()
    axes.plot([0, 1], [0, 1], color="0.7", linestyle="--")
    rows = []
    for kind, bins in reliability(examples).items():
        axes.plot(*bins.T, marker="o", label=kind)
        rows.append([kind, f"{mean_gap(bins):.3f}"])
    axes.set(xlabel="mean score", ylabel="share that are right", xlim=(0, 1), ylim=(0, 1))
    axes.legend()
    figure.savefig(path, dpi=110)
    return rows


def main(
    data: Path,
    corpora: Path,
    output: Path,
    split: str = "test",
    host: str = "en_core_web_sm",
    weights: str = "fast",
) -> None:
    nlp, given = spacy_srl_ner.load(f"srl:{weights}"), spacy.blank("en")
    given.add_pipe("srl", config={"weights": weights, "predicates": "given"})
    ewt = list(read_docs(data / "ewt" / f"{split}.spacy", nlp.vocab))
    examples = list(read_docs(data / "examples" / f"{split}.spacy", nlp.vocab))
    up = list(read_corpus(corpora / f"UP-1.0/UP_English-EWT/en_ewt-up-{split}.conllu", nlp.vocab))
    headline = predict([SyntaxChain.of(weights), nlp.get_pipe("srl")], ewt, ["sents"])
    unsplit = predict([nlp], ewt, [])
    runs = {
        "EWT, gold tokens and sentences": headline,
        "EWT, gold tokens in paragraphs": unsplit,
        "EWT, raw paragraphs": [Example(nlp(doc.text), doc) for doc in ewt],
        "EWT, predicates given": predict([given], ewt, ["sents", "predicates"]),
        "frame examples, predicates given": predict([given], examples, ["sents", "predicates"]),
        "UP English, predicates given": predict([given], up, ["sents", "predicates"]),
    }
    if nlp.get_pipe("srl").bundle.for_host():
        hosted = spacy.load(host)
        hosted.add_pipe("srl", config={"weights": weights, "syntax": "host"})
        on_host = list(read_docs(data / "ewt" / f"{split}.spacy", hosted.vocab))
        runs["EWT, host syntax, gold tokens and sentences"] = predict([hosted], on_host, ["sents"])
    scores = {name: score_frames(run) for name, run in runs.items()}
    first = score_frames(headline) | score_tagger(headline) | parser_score(headline)
    first["sents_f"] = score_tagger(unsplit)["sents_f"]
    first["with_punctuation"] = Scorer.score_deps(headline, "dep")["dep_las"]
    others = [
        "tag_acc",
        "pos_acc",
        "lemma_acc",
        "sents_f",
        "dep_uas",
        "dep_las",
        "with_punctuation",
    ]
    others += ["srl_conll05_f", "srl_conll09_f", "srl_macro_f"]
    output.mkdir(parents=True, exist_ok=True)
    report(
        output / f"srl-{split}.md",
        table(["", *_COLUMNS], ([n, *percent(s, *_COLUMNS.values())] for n, s in scores.items())),
        table(others, [percent(first, *others)]),
        table(
            ["role", "P", "R", "F1"],
            ([role, *percent(s, *"prf")] for role, s in first["srl_per_role"].items() if s["f"]),
        ),
        table(["", "calibration error"], plot_reliability(headline, output / "reliability.png")),
    )


if __name__ == "__main__":
    typer.run(main)
