"""The tables of docs/relations.md."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import typer
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

import spacy_srl_ner
from spacy_srl_ner.annotations.identifiers import kind_of, text_id
from spacy_srl_ner.annotations.relations import RelationData, read_relations, write_relations
from spacy_srl_ner.cli.gold import predict
from spacy_srl_ner.scoring.relations import score_relations

from . import corpora as data

_BANDS = (0.0, 0.1, 0.3, 0.5, 0.7, 0.9, 1.01)


def on_gold_entities(nlp: Language, gold: Iterable[Doc]) -> list[Example]:
    return list(predict(nlp, gold, {"sents", "concepts"}))


def _named(doc: Doc) -> Doc:
    """DrugProt has no identifiers, so a name stands for its concept."""
    group = doc.spans[data.KEY]
    for i, span in enumerate(group):
        span.kb_id_ = text_id(span.text).encode().hex()
        group[i] = span
    return doc


def _lacks_variants(relation: RelationData) -> bool:
    return all(kind_of(end.label) != "variant" for end in relation.ends)


def _row(name: str, examples: Sequence[Example]) -> None:
    scores = score_relations(examples)
    keys = "pair_p", "pair_r", "pair_f", "typed_f", "directed_f", "direction_acc"
    print("|", name, "|", " | ".join(f"{100 * scores[f'relations_{k}']:.1f}" for k in keys), "|")


def _calibration(examples: Sequence[Example]) -> None:
    rows = []
    for example in examples:
        gold = {frozenset(end.id for end in own.ends) for own in read_relations(example.reference)}
        found = read_relations(example.predicted)
        rows += [(own.score, frozenset(end.id for end in own.ends) in gold) for own in found]
    scores, is_right = np.array(rows).T
    print("\n| scores from | pairs | mean score | related |")
    for low, high in zip(_BANDS, _BANDS[1:], strict=False):
        own = (low <= scores) & (scores < high)
        means = (f"{100 * values[own].mean():.1f}" for values in (scores, is_right))
        print(f"| {low} | {own.sum():,} |", " | ".join(means), "|")


def main(corpora: Path, weights: str = "biomedical", gold_only: bool = False) -> None:
    nlp = spacy_srl_ner.load("srl", f"bio_relations:{weights}")
    biored, cdr = (
        list(data.as_docs(nlp.vocab, data.pubtator(corpora, name)))
        for name in (data.BIORED_TEST, data.CDR_TEST)
    )
    drugprot = data.renamed(data.drugprot(corpora, "development"), data.FROM_DRUGPROT)
    print("| test set | P | R | F1 | with types | and directions | right subject |")
    _row("BioRED", on_gold_entities(nlp, biored))
    _row("BC5CDR", on_gold_entities(nlp, cdr))
    _row("DrugProt, dev", on_gold_entities(nlp, map(_named, data.as_docs(nlp.vocab, drugprot))))
    if not gold_only:
        whole = spacy_srl_ner.load(
            "srl", "bio_ner:pubmed", "bio_linker", f"bio_relations:{weights}"
        )
        examples = list(predict(whole, biored, {"sents"}))
        _row("BioRED, raw text", examples)
        for doc in (doc for example in examples for doc in (example.x, example.y)):
            write_relations(doc, filter(_lacks_variants, read_relations(doc)))
        _row("the same without variants", examples)
        _row("BC5CDR, raw text", list(predict(whole, cdr, {"sents"})))
        nlp.get_pipe("bio_relations").threshold = 0.0
        _calibration(on_gold_entities(nlp, biored))


if __name__ == "__main__":
    typer.run(main)
