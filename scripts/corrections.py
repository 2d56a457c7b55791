"""The learning curves of `srl-ner train --start-from`. A corpus's gold stands in for the user."""

import random
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import spacy
import typer
from spacy.tokens import Doc
from spacy.training import Example

import spacy_srl_ner
from spacy_srl_ner.annotations.marked_labels import mark_labels, mark_model_labelled
from spacy_srl_ner.annotations.storage import mark_partial
from spacy_srl_ner.cli.evaluate import score
from spacy_srl_ner.cli.gold import predict
from spacy_srl_ner.cli.labels import names_among, relabel
from spacy_srl_ner.cli.start_from import Amendment
from spacy_srl_ner.cli.train import train
from spacy_srl_ner.formats.corpora.corpus import read_docs, write_docs
from spacy_srl_ner.formats.corpora.kinds import read_corpus
from spacy_srl_ner.ready.catalog import find_bundle
from spacy_srl_ner.scoring.entities import score_entities
from spacy_srl_ner.scoring.frames import propositions

from .pubmed.corpora import KEY, LABELS
from .tables import table

VOCAB = spacy.blank("en").vocab

app = typer.Typer()


def f1(choice: str, gold: Sequence[Doc], key: str) -> float:
    is_relations = key.startswith("relations")
    nlp = spacy_srl_ner.load(*["srl"] * is_relations, choice)
    if key.startswith("spans"):
        return 100 * score_entities(map(Example, nlp.pipe(doc.text for doc in gold), gold))[key]
    given = {"sents", *["concepts"] * is_relations}
    return 100 * score(list(predict(nlp, gold, given)), KEY)[key]


def curve(
    title: str,
    start: str,
    corpora: dict[str, Sequence[Doc]],
    tests: dict[str, Sequence[Doc]],
    key: str,
) -> None:
    """Each corpus's share of corrections learned, its CPU time, and the F1 on each test set."""
    component, weights = start.split(":")
    rows = [["none", "", "", *(f"{f1(start, gold, key):.1f}" for gold in tests.values())]]
    for name, docs in corpora.items():
        with tempfile.TemporaryDirectory() as folder:
            began = time.process_time()
            learned, total = Amendment(find_bundle(component, weights), Path(folder)).run([docs])
            seconds = time.process_time() - began
            scores = (f"{f1(f'{component}:{folder}', gold, key):.1f}" for gold in tests.values())
            rows.append([name, f"{learned:,} of {total:,}", f"{seconds:.0f}", *scores])
    print(table(["taught", "learned", "seconds", *tests], rows, f"corrections-{title}"))


def sentences(file: Path) -> Iterator[Doc]:
    for doc in read_docs(file, VOCAB):
        for sentence in doc.sents:
            mark_partial(own := sentence.as_doc(copy_user_data=True))
            yield own


def entities(files: Sequence[Path], names: dict[str, str] | None = None) -> list[Doc]:
    docs = [relabel(doc, names or {}, KEY) for file in files for doc in read_corpus(file, VOCAB)]
    labels = {span.label_ for doc in docs for span in doc.spans[KEY]}
    names = names_among(LABELS, labels)
    for doc in docs:
        mark_labels(relabel(doc, names, KEY), KEY, {names.get(own, own) for own in labels})
    return docs


@app.command()
def roles(data: Path, sizes: str = "5,20,80", seed: int = 0) -> None:
    """So many of 200 sentences of MASC are corrected. `data` has the converted corpora."""
    masc = list(sentences(data / "masc" / "dev.spacy"))
    random.Random(seed).shuffle(masc)
    examples = list(predict(spacy_srl_ner.load("srl"), masc[:200], {"sents"}))
    wrong = [
        i
        for i, example in enumerate(examples)
        if any(
            (own := propositions(example.x).get(place)) is None or own[:2] != right[:2]
            for place, right in propositions(example.y).items()
        )
    ]
    for example in examples:
        example.x.spans[KEY] = []
        mark_model_labelled(example.x, KEY)
    corpora = {
        size: [eg.y if i in wrong[: int(size)] else eg.x for i, eg in enumerate(examples)]
        for size in sizes.split(",")
    }
    tests = {
        "other MASC": masc[200:],
        "EWT dev": list(read_docs(data / "ewt" / "dev.spacy", VOCAB)),
    }
    curve("roles", "srl:fast", corpora, tests, "srl_span_f")  # type: ignore[arg-type]


@app.command()
def chemicals(corpora: Path, sizes: str = "3,10") -> None:
    """So many of NLM-Chem's first ten articles are learned."""
    folder = corpora / "biomedical"
    files = [folder / "nlm_chem" / "NLMchem_Test.PubTator"]
    docs = entities(files, {"OTHER": "", "NonStandardRef": ""})
    ids = list(dict.fromkeys(doc.user_data["id"] for doc in docs))

    def articles(some: Sequence[str]) -> Sequence[Doc]:
        return [doc for doc in docs if doc.user_data["id"] in some]

    tests = {"other 40": articles(ids[10:]), "BioRED": entities([folder / "biored/Test.PubTator"])}
    taught = {size: articles(ids[: int(size)]) for size in sizes.split(",")}
    curve("chemicals", "bio_ner:pubmed", taught, tests, f"spans_{KEY}_f")


@app.command()
def anatomy(corpora: Path, sizes: str = "20,100") -> None:
    """So many of AnatEM's documents are learned, with all its classes as one."""
    folder = corpora / "biomedical"

    def read(files: Sequence[Path]) -> Sequence[Doc]:
        labels = {span.label_ for doc in entities(files) for span in doc.spans[KEY]}
        return entities(files, dict.fromkeys(labels, "anatomy"))

    docs = read(random.Random(0).sample(sorted(folder.glob("anatem/train/*.ann")), 100))
    tests = {
        "AnatEM": read(sorted(folder.glob("anatem/test/*.ann"))),
        "BioRED": entities([folder / "biored/Test.PubTator"]),
    }
    taught = {size: docs[: int(size)] for size in sizes.split(",")}
    curve("anatomy", "bio_ner:pubmed", taught, tests, f"spans_{KEY}_f")
    with tempfile.TemporaryDirectory() as name:
        write_docs(Path(name, "train.spacy"), docs)
        write_docs(Path(name, "dev.spacy"), read(sorted(folder.glob("anatem/devel/*.ann"))[::5]))
        train([Path(name, "train.spacy")], Path(name, "new"), [Path(name, "dev.spacy")])
        print(f"Afresh: {f1(f'bio_ner:{name}/new', tests['AnatEM'], f'spans_{KEY}_f'):.2f}")


@app.command()
def relations(corpora: Path, sizes: str = "50") -> None:
    """So many abstracts of BC5CDR's test set are learned, and its last 100 are scored."""
    folder = corpora / "relations"
    docs = list(read_corpus(folder / "cdr" / "CDR_TestSet.PubTator.txt", VOCAB))
    biored = list(read_corpus(folder / "bioredirect" / "bioredirect_test.pubtator", VOCAB))
    taught: dict[str, Sequence[Doc]] = {size: docs[: int(size)] for size in sizes.split(",")}
    tests: dict[str, Sequence[Doc]] = {"BC5CDR": docs[-100:], "BioRED": biored}
    curve("relations", "bio_relations:biomedical", taught, tests, "relations_typed_f")


if __name__ == "__main__":
    app()
