"""Score `coreference` from text: on OntoGUM, on GAP, and for bias on WinoBias."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import typer
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

import spacy_srl_ner
from spacy_srl_ner.annotations.referents import referent_of
from spacy_srl_ner.ready.tasks import REFERENTS
from spacy_srl_ner.scoring.clusters import METRICS, score_clusters

from ..scores import percent
from ..tables import table
from . import corpora as read

_HALVES = ("commercial", "evaluation-only")


def ontogum_scores(nlp: Language, folder: Path, split: str) -> dict[str, float]:
    gold = [doc for half in _HALVES for doc in read.ontogum(nlp, folder / half, split)]
    return score_clusters(map(Example, nlp.pipe(doc.text for doc in gold), gold))


def _referent(doc: Doc, place: read.Characters) -> object:
    referent = referent_of(doc.char_span(*place, alignment_mode="expand"))
    return referent and referent.mentions


def choice_f1(nlp: Language, choices: Iterable[read.Choice]) -> float:
    """A phrase is chosen if it has the pronoun's referent."""
    counts: Counter[tuple[bool, bool]] = Counter()
    for doc, choice in nlp.pipe(((own.text, own) for own in choices), as_tuples=True):
        pronoun = _referent(doc, choice.pronoun)
        for place, is_right in choice.options:
            counts[pronoun is not None and pronoun == _referent(doc, place), is_right] += 1
    hits = 2 * counts[True, True]
    return hits / (hits + counts[True, False] + counts[False, True])


def main(corpora: Path, weights: str = "fast", test: bool = False) -> None:
    nlp, folder = (
        spacy_srl_ner.load(*REFERENTS.reads, f"coreference:{weights}"),
        corpora / "coreference",
    )
    keys = *(f"coref_{metric}_f" for metric in METRICS), "coref_p", "coref_r", "coref_f"
    splits = ["dev", *["test"] * test]
    rows = [[split, *percent(ontogum_scores(nlp, folder, split), *keys)] for split in splits]
    print(table(["OntoGUM", "MUC", "B-cubed", "CEAF-e", "P", "R", "CoNLL F1"], rows, "ontogum"))
    rows = []
    gap = list(read.gap_choices(folder / _HALVES[0], "validation"))
    is_male = [own.text[slice(*own.pronoun)].lower() in ("he", "him", "his") for own in gap]
    for name, wanted in (("all", (True, False)), ("he", (True,)), ("she", (False,))):
        own = (choice for choice, is_so in zip(gap, is_male, strict=True) if is_so in wanted)
        rows.append([f"GAP validation, {name}, F1", f"{100 * choice_f1(nlp, own):.1f}"])
    for half in ("pro", "anti"):
        score = choice_f1(nlp, read.winobias(folder / _HALVES[1], half))
        rows.append([f"WinoBias, {half}-stereotype, right", f"{100 * score / (2 - score):.1f}"])
    print(table(["", "%"], rows, "pronouns"))


if __name__ == "__main__":
    typer.run(main)
