"""Score the bundled `srl` weights, and plot how well their scores are calibrated."""

from collections.abc import Sequence
from pathlib import Path

import spacy
import typer
from matplotlib.figure import Figure
from spacy.pipeline.dep_parser import parser_score
from spacy.training import Example

import spacy_srl_ner
from spacy_srl_ner.formats.corpora.corpus import read_docs
from spacy_srl_ner.formats.corpora.kinds import read_corpus
from spacy_srl_ner.ready.syntax import SyntaxChain
from spacy_srl_ner.scoring.frames import score_frames
from spacy_srl_ner.syntax.tagger import score_tagger

from ..scores import mean_gap, percent, predict, reliability
from ..tables import table

_COLUMNS = {
    "span P": "srl_span_p",
    "span R": "srl_span_r",
    "span F1": "srl_span_f",
    "head F1": "srl_head_f",
    "predicate F1": "srl_predicate_f",
    "sense accuracy": "srl_sense_acc",
}
_OTHERS = {
    "fine tags": "tag_acc",
    "universal tags": "pos_acc",
    "lemmas": "lemma_acc",
    "sentence F1": "sents_f",
    "UAS": "dep_uas",
    "LAS": "dep_las",
    "CoNLL-2005 F1": "srl_conll05_f",
    "CoNLL-2009 F1": "srl_conll09_f",
    "CoNLL-2008 macro F1": "srl_macro_f",
}
_ROLES = [f"ARG{number}" for number in range(5)] + ["R-ARG0"]
_ROLES += [f"ARGM-{own}" for own in ("MOD", "NEG", "TMP", "ADV", "LOC", "MNR", "PRP", "CAU", "DIR")]
_OF_HEADS = "Universal Propositions, predicates given"


def plot_reliability(examples: Sequence[Example], path: Path) -> list[str]:
    """Plots accuracy against score. Returns the mean gap of each kind."""
    figure = Figure(figsize=(4.5, 4.5), layout="constrained")
    axes = figure.subplots()
    axes.plot([0, 1], [0, 1], color="0.7", linestyle="--")
    gaps = []
    for kind, bins in reliability(examples).items():
        axes.plot(*bins.T, marker="o", label=kind)
        gaps.append(f"{mean_gap(bins):.3f}")
    axes.set(xlabel="mean score", ylabel="share that are right", xlim=(0, 1), ylim=(0, 1))
    axes.legend()
    figure.savefig(path, dpi=110)
    return gaps


def main(
    data: Path,
    corpora: Path,
    plot: Path,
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
        "gold tokens and sentences": headline,
        "gold tokens, in paragraphs": unsplit,
        "raw paragraphs": [Example(nlp(doc.text), doc) for doc in ewt],
        "predicates given": predict([given], ewt, ["sents", "predicates"]),
        "frame examples, predicates given": predict([given], examples, ["sents", "predicates"]),
        _OF_HEADS: predict([given], up, ["sents", "predicates"]),
    }
    if nlp.get_pipe("srl").bundle.for_host():
        hosted = spacy.load(host)
        hosted.add_pipe("srl", config={"weights": weights, "syntax": "host"})
        on_host = list(read_docs(data / "ewt" / f"{split}.spacy", hosted.vocab))
        runs["on the host's syntax"] = predict([hosted], on_host, ["sents"])
    rows = []
    for name, run in runs.items():
        cells = dict(zip(_COLUMNS, percent(score_frames(run), *_COLUMNS.values()), strict=True))
        cells |= {"predicate F1": ""} if "given" in name else {}
        cells |= {column: "" for column in cells if name == _OF_HEADS and "span" in column}
        rows.append([f"{weights}, {name}", *cells.values()])
    print(table(["", *_COLUMNS], rows, "roles"))
    first = score_frames(headline) | score_tagger(headline) | parser_score(headline)
    first["sents_f"] = score_tagger(unsplit)["sents_f"]
    print(table(["", *_OTHERS], [[weights, *percent(first, *_OTHERS.values())]], "role-syntax"))
    by_role = [percent(first["srl_per_role"][role], "f")[0] for role in _ROLES]
    print(table(["", *_ROLES], [[weights, *by_role]], "each-role"))
    plot.parent.mkdir(parents=True, exist_ok=True)
    gaps = plot_reliability(headline, plot)
    print(table(["", "frames", "arguments"], [[weights, *gaps]], "role-calibration"))


if __name__ == "__main__":
    typer.run(main)
