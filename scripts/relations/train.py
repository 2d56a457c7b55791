"""Train `bio_relations` on BioRED, with BC5CDR and DrugProt beside it, and write the bundle."""

from collections.abc import Sequence
from pathlib import Path

import spacy
import typer

from spacy_srl_ner.annotations.relations import BIORED_TYPES, POSITIVE, read_relations
from spacy_srl_ner.building.relations import marking_of, read_examples, write_judges
from spacy_srl_ner.formats.articles.article import Article
from spacy_srl_ner.relations.examples import Examples, Marking
from spacy_srl_ner.relations.meetings import ROLE_GROUPS
from spacy_srl_ner.relations.training import Corpus, pretrain, train_judges

from . import corpora as data

# Most of DrugProt only gives the judge of meetings its start. So many abstracts are kept for the
# folds, whole, and as many again in pieces of one and of three sentences, as short texts.
_KEPT = 250
_CDR = Marking([POSITIVE], [("chemical", "disease")], is_of_mentions=False, is_linked=True)
_DRUGPROT = Marking(BIORED_TYPES, [("chemical", "gene")], is_of_mentions=True, is_linked=False)


def main(corpora: Path, output: Path, roles: bool = True) -> None:
    """With --no-roles the judges read no frames, which shows what those add."""
    vocab, without = spacy.blank("en").vocab, () if roles else ROLE_GROUPS
    biored = data.for_training(corpora, data.pubtator(corpora, data.BIORED))
    ids = {article.fields["id"] for article in biored}
    cdr = [a for name in (data.CDR_TRAIN, data.CDR_DEV) for a in data.pubtator(corpora, name)]
    cdr = data.for_training(
        corpora, (a for a in data.renamed(cdr, data.FROM_CDR) if a.fields["id"] not in ids)
    )
    drugprot = data.for_training(
        corpora, data.renamed(data.drugprot(corpora, "training"), data.FROM_DRUGPROT)
    )
    marking = marking_of([r for doc in data.as_docs(vocab, biored) for r in read_relations(doc)])
    kind_pairs = list(marking.kind_pairs)

    def examples(
        articles: Sequence[Article],
        own: Marking,
        pairs: Sequence[tuple[str, str]] = kind_pairs,
        piece: int | None = None,
    ) -> list[Examples]:
        docs = data.as_docs(vocab, articles)
        return list(read_examples(docs, BIORED_TYPES, pairs, own, piece=piece, without=without))

    start = pretrain(
        examples(drugprot[3 * _KEPT :], _DRUGPROT, list(_DRUGPROT.kind_pairs), 1), BIORED_TYPES
    )
    mixture = [
        Corpus(examples(biored, marking)),
        Corpus(examples(cdr, _CDR), pair_weight=0.5),
        Corpus(examples(drugprot[:_KEPT], _DRUGPROT, piece=1), 0.5, 0.5),
        Corpus(examples(drugprot[_KEPT : 2 * _KEPT], _DRUGPROT, piece=3), 0.5, 0.5),
        Corpus(examples(drugprot[2 * _KEPT : 3 * _KEPT], _DRUGPROT), 0.5, 0.3),
    ]
    judges, threshold = train_judges(mixture, BIORED_TYPES, kind_pairs, is_linked=True, start=start)
    write_judges(output, judges, threshold, "CC-BY-SA-4.0", borrows=True)
    print(f"Abstracts: BioRED {len(biored):,}, BC5CDR {len(cdr):,}, DrugProt {len(drugprot):,}")
    print(f"{len(judges.keys):,} features; the threshold is {threshold}")


if __name__ == "__main__":
    typer.run(main)
