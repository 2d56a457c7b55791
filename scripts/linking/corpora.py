"""The corpora that give identifiers, as Docs whose entities have CURIEs."""

import csv
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

import spacy
from spacy.tokens import Doc

from spacy_srl_ner.annotations.entities import ID_SEPARATOR
from spacy_srl_ner.annotations.identifiers import as_curies, kind_of
from spacy_srl_ner.formats.articles.article import Article, Mention, Source
from spacy_srl_ner.formats.articles.docs import MentionTally, gold_doc
from spacy_srl_ner.formats.articles.pubtator import read_pubtator

KEY = "bio"
CORPUS = "corpus"  # in `user_data`, beside "id"

# An abstract that several corpora mark is learned from the first, class by class.
TRAINING = {
    "biored": "biored/Train.PubTator",
    "bc5cdr": "bc5cdr/BC5CDR_TrainDev.PubTator",
    "ncbi": "ncbi_disease/NCBItrainset_corpus.txt",
    "ncbi dev": "ncbi_disease/NCBIdevelopset_corpus.txt",
    "nlm_gene": "nlm_gene/NLMgene_Train.PubTator",
    "gnormplus": "gnormplus/GNormPlus_Train.PubTator",
    "nlm_chem": "nlm_chem/NLMchem_Test.PubTator",
}
DEV = "biored/Dev.PubTator"
TEST = {
    "BC5CDR": "bc5cdr/BC5CDR_Test.PubTator",
    "BioRED": "biored/Test.PubTator",
    "NCBI-disease": "ncbi_disease/NCBItestset_corpus.txt",
    "NLM-Gene": "nlm_gene/NLMgene_Test.PubTator",
}

_VOCAB = spacy.blank("en").vocab


def _articles(file: Path) -> Iterator[Article]:
    """NLM-Chem has a record for each paragraph, and those of one article are joined."""
    parts = defaultdict(list)
    for found in read_pubtator(Source(str(file), iter([file.read_text(encoding="utf-8")])), ""):
        if not isinstance(found, Article):
            raise found
        parts[found.fields["id"]].append(found)
    for name, own in parts.items():
        text, mentions = "", list[Mention]()
        for part in {part.text: part for part in own}.values():
            text += "\n\n" * bool(text)
            mentions += [mention.moved(len(text).__add__) for mention in part.mentions]
            text += part.text
        yield Article(text, own[0].passages, {"id": name}, None, mentions)


def _linnaeus(folder: Path) -> Iterator[Article]:
    mentions = defaultdict(list)
    with (folder / "tags.tsv").open(encoding="utf-8") as lines:
        for row in csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE):
            place, taxon = (int(row["start"]), int(row["end"])), row["#species id"]
            if not taxon.endswith(":0"):
                mentions[row["document"]].append(Mention(*place, "species", None, taxon))
    for split in ("train", "devel"):
        for name in (folder / "split" / f"{split}.txt").read_text().split():
            text = (folder / "txt" / f"{name}.txt").read_text(encoding="utf-8")
            yield Article(text, [], {"id": name.replace("pmcA", "PMC")}, None, mentions[name])


def _doc(article: Article, corpus: str, left_out: Sequence[str] = ()) -> Doc:
    mentions = []
    for mention in article.mentions:
        kind, ids = kind_of(mention.label), as_curies(mention.concept, mention.label)
        # NLM-Gene gives a family the members that its article is about.
        if kind and kind not in left_out and not (mention.label == "FamilyName" and ids):
            mentions.append(mention._replace(label=kind, concept=ID_SEPARATOR.join(sorted(ids))))
    doc = gold_doc(_VOCAB, article._replace(mentions=mentions), KEY, MentionTally(), corpus)
    doc.user_data[CORPUS] = corpus
    return doc


def read_corpus(folder: Path, file: str) -> list[Doc]:
    return [_doc(article, file) for article in _articles(folder / file)]


def held_out_ids(folder: Path) -> set[str]:
    return set((folder / "TEST_IDS.txt").read_text().split())


def read_training(folder: Path) -> list[Doc]:
    held_out = held_out_ids(folder)
    for file in (DEV, *TEST.values()):
        held_out |= {article.fields["id"] for article in _articles(folder / file)}
    corpora = {name: _articles(folder / file) for name, file in TRAINING.items()}
    docs, taken = [], defaultdict[str, list[str]](list)
    for corpus, articles in (corpora | {"linnaeus": _linnaeus(folder / "linnaeus")}).items():
        for article in articles:
            if (name := article.fields["id"]) not in held_out:
                doc = _doc(article, corpus, taken[name])
                taken[name] += {span.label_ for span in doc.spans[KEY]}
                docs += [doc] * bool(doc.spans[KEY])
    return docs
