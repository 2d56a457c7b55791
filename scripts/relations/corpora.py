"""The corpora of relations, as gold Docs."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from spacy.tokens import Doc
from spacy.vocab import Vocab

from spacy_srl_ner.annotations.relations import CID, NEGATIVE, POSITIVE
from spacy_srl_ner.formats.articles.article import Article, Link, Mention, Passage, Source
from spacy_srl_ner.formats.articles.docs import MentionTally, gold_doc
from spacy_srl_ner.formats.articles.pubtator import read_pubtator

from ..linking.corpora import held_out_ids

KEY = "bio"

BIORED, BIORED_TEST = (f"bioredirect/bioredirect_{part}.pubtator" for part in ("train_dev", "test"))
CDR_TRAIN, CDR_DEV, CDR_TEST = (
    f"cdr/CDR_{part}Set.PubTator.txt" for part in ("Training", "Development", "Test")
)
# DrugProt's types as BioRED's. That an amino acid is part of a protein is none of them.
FROM_DRUGPROT = {
    **dict.fromkeys(
        ("INHIBITOR", "ANTAGONIST", "AGONIST-INHIBITOR", "INDIRECT-DOWNREGULATOR"), NEGATIVE
    ),
    **dict.fromkeys(
        ("ACTIVATOR", "AGONIST", "AGONIST-ACTIVATOR", "INDIRECT-UPREGULATOR"), POSITIVE
    ),
    **dict.fromkeys(("SUBSTRATE", "PRODUCT-OF", "SUBSTRATE_PRODUCT-OF"), "association"),
    "DIRECT-REGULATOR": "bind",
}
FROM_CDR = {CID: POSITIVE}


def pubtator(corpora: Path, name: str) -> Iterator[Article]:
    file = corpora / "relations" / name
    for found in read_pubtator(Source(str(file), iter([file.read_text(encoding="utf-8")])), ""):
        if not isinstance(found, Article):
            raise found
        yield found


def drugprot(corpora: Path, split: str) -> Iterator[Article]:
    def rows(table: str) -> Iterator[list[str]]:
        file = corpora / "relations" / "drugprot" / f"drugprot_{split}_{table}.tsv"
        return (line.split("\t") for line in file.read_text(encoding="utf-8").split("\n") if line)

    mentions: dict[str, dict[str, Mention]] = defaultdict(dict)
    for name, number, label, start, end, text in rows("entities"):
        mentions[name][number] = Mention(
            int(start), int(end), label.partition("-")[0].lower(), text
        )
    links = defaultdict(list)
    for name, label, *arguments in rows("relations"):
        ends = tuple(mentions[name][argument.partition(":")[2]] for argument in arguments)
        links[name].append(Link(label, (), ends, is_directed=True, is_of_mentions=True))
    for name, title, abstract in rows("abstracs"):
        text, cut = f"{title} {abstract}", len(title) + 1
        passages = [
            Passage(0, cut - 1, 0, {"type": "title"}),
            Passage(cut, len(text), cut, {"type": "abstract"}),
        ]
        yield Article(
            text, passages, {"id": name}, None, list(mentions[name].values()), links=links[name]
        )


def renamed(articles: Iterable[Article], types: Mapping[str, str]) -> Iterator[Article]:
    """With BioRED's types. It is the enzyme that acts on a substrate or a product."""
    for article in articles:
        links = [
            link._replace(label=types[link.label]) for link in article.links if link.label in types
        ]
        yield article._replace(
            links=[
                k._replace(mentions=k.mentions[::-1]) if k.label == "association" else k
                for k in links
            ]
        )


def for_training(corpora: Path, articles: Iterable[Article]) -> list[Article]:
    """Without any abstract that is in a test set, or in DrugProt's dev set."""
    held_out = held_out_ids(corpora / "biomedical")
    scored = (
        *pubtator(corpora, BIORED_TEST),
        *pubtator(corpora, CDR_TEST),
        *drugprot(corpora, "development"),
    )
    held_out |= {article.fields["id"] for article in scored}
    return [article for article in articles if article.fields["id"] not in held_out]


def as_docs(vocab: Vocab, articles: Iterable[Article]) -> Iterator[Doc]:
    return (gold_doc(vocab, article, KEY, MentionTally(), "") for article in articles)
