"""Score `bio_relations` on gold entities and from raw text."""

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

from ..scores import percent
from ..tables import table
from . import corpora as data

_KEYS = {
    **{"P": "pair_p", "R": "pair_r", "F1": "pair_f", "with types": "typed_f"},
    **{"and directions": "directed_f", "right subject": "direction_acc"},
}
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


def _row(name: str, examples: Sequence[Example]) -> list[str]:
    return [name, *percent(score_relations(examples), *(f"relations_{k}" for k in _KEYS.values()))]


def _calibration(examples: Sequence[Example]) -> str:
    rows = []
    for example in examples:
        gold = {frozenset(end.id for end in own.ends) for own in read_relations(example.reference)}
        found = read_relations(example.predicted)
        rows += [(own.score, frozenset(end.id for end in own.ends) in gold) for own in found]
    scores, is_right = np.array(rows).T
    bands = []
    for low, high in zip(_BANDS, _BANDS[1:], strict=False):
        own = (low <= scores) & (scores < high)
        means = (f"{100 * values[own].mean():.1f}" for values in (scores, is_right))
        bands.append([str(low), f"{own.sum():,}", *means])
    return table(["scores from", "pairs", "mean score", "related"], bands, "relation-scores")


def main(corpora: Path, weights: str = "biomedical", variant: str = "") -> None:
    """The weights of a VARIANT, which names them, are scored on gold entities alone."""
    nlp = spacy_srl_ner.load("srl", f"bio_relations:{weights}")
    biored, cdr = (
        list(data.as_docs(nlp.vocab, data.pubtator(corpora, name)))
        for name in (data.BIORED_TEST, data.CDR_TEST)
    )
    drugprot = data.renamed(data.drugprot(corpora, "development"), data.FROM_DRUGPROT)
    named = map(_named, data.as_docs(nlp.vocab, drugprot))
    rows = [
        _row(f"{name}, {variant or 'gold entities'}", on_gold_entities(nlp, docs))
        for name, docs in (("BioRED", biored), ("BC5CDR", cdr), ("DrugProt dev", named))
    ]
    if not variant:
        whole = spacy_srl_ner.load(
            "srl", "bio_ner:pubmed", "bio_linker", f"bio_relations:{weights}"
        )
        examples = list(predict(whole, biored, {"sents"}))
        rows.append(_row("BioRED, raw text", examples))
        for doc in (doc for example in examples for doc in (example.x, example.y)):
            write_relations(doc, filter(_lacks_variants, read_relations(doc)))
        rows.append(_row("BioRED, raw text, without variants", examples))
        rows.append(_row("BC5CDR, raw text", list(predict(whole, cdr, {"sents"}))))
        nlp.get_pipe("bio_relations").threshold = 0.0
        print(_calibration(on_gold_entities(nlp, biored)))
    print(table(["", *_KEYS], rows, "relations"))


if __name__ == "__main__":
    typer.run(main)
