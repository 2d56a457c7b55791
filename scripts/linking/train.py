"""Index the vocabularies with the names of training, fit the ranker, and write the bundle."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import typer
from spacy.tokens import Doc

import spacy_srl_ner
from spacy_srl_ner.building.vocabularies import write_vocabularies
from spacy_srl_ner.linking.candidates import FEATURES
from spacy_srl_ner.linking.entries import GENE, SPECIES
from spacy_srl_ner.linking.indexing import build_vocabulary
from spacy_srl_ner.linking.linker import Linker
from spacy_srl_ner.linking.mentions import Mention
from spacy_srl_ner.linking.ranker import TRAINED, Network, Ranker, write_usage

from .corpora import CORPUS, KEY, read_training
from .cues import learn_cues
from .examples import Annotated, annotated, count_usage, list_examples
from .listings import Tables
from .network import averaged, fit

_WITHOUT_SPECIES = ("nlm_gene", "gnormplus")
_FOLDS = 5
_NETWORKS, _WIDTH, _EPOCHS = 3, 24, 12
# Until there is a ranker, these choose the species that are the genes' context.
_FIRST_GUESS = {"full: similarity": 5, "full: share of documents": 3, "uses": 1}


def with_species(docs: Sequence[Doc], successors: Mapping[str, str]) -> list[Annotated]:
    nlp, found = spacy_srl_ner.load("bio_ner:pubmed"), []
    for doc in docs:
        species = []
        if doc.user_data[CORPUS] in _WITHOUT_SPECIES:
            own = nlp(Doc(nlp.vocab, [t.text for t in doc], [bool(t.whitespace_) for t in doc]))
            spans = [span for span in own.spans[KEY] if span.label_ == SPECIES]
            species = [Mention(span.start, span.end, SPECIES, span.text) for span in spans]
        found.append(annotated(doc, species, successors))
    return found


def main(corpora: Path, output: Path) -> None:
    """The ranker and the names of training also go into the main package, for `vocabulary`."""
    tables = Tables(corpora / "linking")
    docs = with_species(read_training(corpora / "biomedical"), tables.successors)
    usage, organisms = count_usage(docs), tables.organisms()
    vocabularies = {k: build_vocabulary(tables.listing(k, own), own) for k, own in usage.items()}
    weights = np.array([[_FIRST_GUESS.get(name, 0)] for name in FEATURES], "f")
    guess = Network(weights, np.zeros(1, "f"), np.ones(1, "f"))
    linkers = []
    for fold in range(_FOLDS):
        others = [doc for i, doc in enumerate(docs) if i % _FOLDS != fold]
        linkers.append(Linker(vocabularies, Ranker(guess, learn_cues(others, organisms))))
    examples = list(list_examples([linkers[i % _FOLDS] for i in range(len(docs))], docs))
    network = averaged([fit(examples, _WIDTH, _EPOCHS, seed) for seed in range(_NETWORKS)])
    Ranker(network, learn_cues(docs, organisms)).write(TRAINED)
    write_usage(TRAINED, usage)
    write_vocabularies(output, (([kind], own) for kind, own in vocabularies.items()))
    n_genes = sum(example.kind == GENE for example in examples)
    print(f"{len(docs):,} documents, {len(examples):,} examples, {n_genes:,} of them of genes")


if __name__ == "__main__":
    typer.run(main)
