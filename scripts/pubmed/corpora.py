"""The entity corpora as Docs that say which of the six classes they mark."""

import csv
import json
import lzma
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import spacy
import typer
from spacy.tokens import Doc
from spacy.util import filter_spans
from spacy.vocab import Vocab

from spacy_srl_ner.annotations.marked_labels import mark_labels
from spacy_srl_ner.formats.articles.article import Article, Mention, Source
from spacy_srl_ner.formats.articles.brat import read_brat
from spacy_srl_ner.formats.articles.docs import MentionTally, gold_doc
from spacy_srl_ner.formats.articles.pubtator import read_pubtator
from spacy_srl_ner.formats.corpora.corpus import write_docs
from spacy_srl_ner.ner.names.glossary import SOURCE_KEY

from ..corpora.downloads import listed

KEY = "bio"
LABELS = ("cell_line", "chemical", "disease", "gene", "species", "variant")

_BIORED = {
    "GeneOrGeneProduct": "gene",
    "DiseaseOrPhenotypicFeature": "disease",
    "ChemicalEntity": "chemical",
    "OrganismTaxon": "species",
    "SequenceVariant": "variant",
    "CellLine": "cell_line",
}
_CHEMICALS, _GENES = {"Chemical": "chemical"}, {"Gene": "gene", "FamilyName": "gene"}
_CDR = {**_CHEMICALS, "Disease": "disease"}
_NCBI = dict.fromkeys(
    ["SpecificDisease", "DiseaseClass", "Modifier", "CompositeMention"], "disease"
)
_VARIANTS = dict.fromkeys(
    [
        "DNAMutation",
        "ProteinMutation",
        "OtherMutation",
        "SNP",
        "DNAAllele",
        "ProteinAllele",
        "AcidChange",
    ],
    "variant",
)
_BIONLP = {
    **dict.fromkeys(["Gene_or_gene_product", "Complex"], "gene"),
    **dict.fromkeys(["Simple_chemical", "Amino_acid"], "chemical"),
}
# Each split's file and its labels. An abstract in several keeps each class of the first to mark it.
_PUBTATOR = {
    "train/biored": ("biored/Train.PubTator", _BIORED),
    "train/bc5cdr": ("bc5cdr/BC5CDR_TrainDev.PubTator", _CDR),
    "train/ncbi": ("ncbi_disease/NCBItrainset_corpus.txt", _NCBI),
    "train/nlm_gene": ("nlm_gene/NLMgene_Train.PubTator", _GENES),
    "train/tmvar": ("tmvar3/tmVar3_Train.PubTator", _VARIANTS),
    "train/gnormplus": ("gnormplus/GNormPlus_Train.PubTator", _GENES),
    "train/drugprot": ("drugprot/DrugProt_Test.PubTator", {**_CHEMICALS, "Gene": "gene"}),
    "dev/biored": ("biored/Dev.PubTator", _BIORED),
    "dev/ncbi": ("ncbi_disease/NCBIdevelopset_corpus.txt", _NCBI),
    "unseen/nlm_chem": ("nlm_chem/NLMchem_Test.PubTator", _CHEMICALS),
    "test/biored": ("biored/Test.PubTator", _BIORED),
    "test/bc5cdr": ("bc5cdr/BC5CDR_Test.PubTator", _CDR),
    "test/ncbi": ("ncbi_disease/NCBItestset_corpus.txt", _NCBI),
    "test/nlm_gene": ("nlm_gene/NLMgene_Test.PubTator", _GENES),
    "test/tmvar": ("tmvar3/tmVar3_Test.PubTator", _VARIANTS),
}
# Of LINNAEUS's words for people, those that BioRED marks too.
_HUMAN = re.compile(r"(?i)(?:in|out)?patients?|(?:wo)?m[ae]n|humans?|H(?:omo|\.) sapiens")
_PASSAGE = re.compile(r"\S.{0,1200}[^\n]*", re.DOTALL)
_CDR_DEV = 100  # abstracts of its dev set. The other 400 are trained on.


def held_out_ids() -> set[str]:
    """The documents of every biomedical test set that we know of."""
    return set(listed("biomedical_test_ids"))


def raw_articles(folder: Path, name: str) -> list[dict[str, Any]]:
    """The unlabelled articles of one file, but for any that a test set has."""
    held_out = held_out_ids()
    with lzma.open(folder / "raw" / f"{name}.jsonl.xz") as lines:
        return [a for a in map(json.loads, lines) if held_out.isdisjoint([a["pmid"], a["pmcid"]])]


def _pubtator(file: Path) -> Iterator[Article]:
    for found in read_pubtator(Source(str(file), iter([file.read_text(encoding="utf-8")])), ""):
        if not isinstance(found, Article):
            raise found
        yield found


def _bionlp(folder: Path) -> Iterator[Article]:
    """Their dev sets measure `srl` and the statements, so they stay unseen."""
    for file in sorted(folder.glob("bionlp13*/train/*.a1")):
        article = read_brat(file)
        mentions = [m for m in article.mentions if not _has_named_parts(m, article.mentions)]
        yield article._replace(fields={"id": file.stem.split("-")[1]}, mentions=mentions)


def _has_named_parts(whole: Mention, mentions: Sequence[Mention]) -> bool:
    """The other corpora take the complex NF-kappaB for a gene, and "cyclin E-Cdk2" for two."""
    parts = (m for m in mentions if m is not whole and m.label in _BIONLP)
    return whole.label == "Complex" and any(
        whole.start <= part.start and part.end <= whole.end for part in parts
    )


def _linnaeus(folder: Path, split: str) -> Iterator[Article]:
    """Full texts, a few lines at a time."""
    mentions = defaultdict(list)
    with (folder / "tags.tsv").open(encoding="utf-8") as lines:
        for row in csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE):
            mention = Mention(int(row["start"]), int(row["end"]), "species", row["text"])
            if not row["#species id"].endswith(":9606") or _HUMAN.fullmatch(row["text"]):
                mentions[row["document"]].append(mention)
    for name in (folder / "split" / f"{split}.txt").read_text().split():
        text = (folder / "txt" / f"{name}.txt").read_text(encoding="utf-8")
        for part in _PASSAGE.finditer(text):
            start, end = part.span()
            own = [m for m in mentions[name] if start <= m.start and m.end <= end]
            own = [m._replace(start=m.start - start, end=m.end - start) for m in own]
            yield Article(part[0], [], {"id": name.replace("pmcA", "PMC")}, None, own)


def _relabelled(article: Article, labels: Mapping[str, str]) -> Article:
    mentions = [m._replace(label=labels[m.label]) for m in article.mentions if m.label in labels]
    fields = {"id": article.fields["id"], "labels": set(labels.values())}
    return article._replace(mentions=mentions, fields=fields)


def _merged(first: Article, second: Article) -> Article:
    """One abstract with the classes of two corpora, where they give it the same offsets."""
    new = second.fields["labels"] - first.fields["labels"]
    added = [m for m in second.mentions if m.label in new]
    if not all(mention.agrees_with(first.text) for mention in added):
        return first
    free = [
        m for m in added if not any(o.start < m.end and m.start < o.end for o in first.mentions)
    ]
    fields = {**first.fields, "labels": first.fields["labels"] | new}
    return first._replace(mentions=[*first.mentions, *free], fields=fields)


def _doc(vocab: Vocab, article: Article, tally: MentionTally, is_train: bool) -> Doc:
    name = article.fields["id"]
    doc = gold_doc(vocab, article._replace(fields={"id": name}), KEY, tally, name)
    if is_train:
        doc.spans[KEY] = filter_spans(doc.spans[KEY])
    mark_labels(doc, KEY, article.fields["labels"])
    doc.user_data[SOURCE_KEY] = name
    return doc


def read_splits(folder: Path) -> dict[str, list[Article]]:
    splits = {
        split: [_relabelled(article, labels) for article in _pubtator(folder / file)]
        for split, (file, labels) in _PUBTATOR.items()
    }
    splits["train/bionlp"] = [_relabelled(article, _BIONLP) for article in _bionlp(folder)]
    species = {"species": "species"}
    for split, own in (("train", "train"), ("dev", "devel"), ("test", "test")):
        found = _linnaeus(folder / "linnaeus", own)
        splits[f"{split}/linnaeus"] = [_relabelled(article, species) for article in found]

    def ids(*kinds: str) -> set[str]:
        return {a.fields["id"] for s, some in splits.items() if s.startswith(kinds) for a in some}

    held_out = held_out_ids() | ids("dev", "unseen", "test")
    free = (
        set((folder / "bc5cdr" / "dev.pmids").read_text().split()) - held_out - ids("train/biored")
    )
    chosen = set(sorted(free)[:: len(free) // _CDR_DEV][:_CDR_DEV])
    splits["dev/bc5cdr"] = [a for a in splits["train/bc5cdr"] if a.fields["id"] in chosen]
    held_out |= chosen
    seen: dict[str, tuple[str, Article]] = {}
    full_texts = splits.pop("train/linnaeus")
    for split in [split for split in splits if split.startswith("train")]:
        for article in splits.pop(split):
            if (name := article.fields["id"]) in seen:
                seen[name] = seen[name][0], _merged(seen[name][1], article)
            elif name not in held_out:
                seen[name] = split, article
    for split, article in seen.values():
        splits.setdefault(split, []).append(article)
    return splits | {"train/linnaeus": [a for a in full_texts if a.fields["id"] not in held_out]}


def main(corpora: Path, output: Path) -> None:
    """Writes train/, dev/, test/, and unseen/, the full texts that choose the design."""
    vocab, tally = spacy.blank("en").vocab, MentionTally()
    for split, articles in read_splits(corpora / "biomedical").items():
        docs = [_doc(vocab, article, tally, split.startswith("train")) for article in articles]
        write_docs(output / f"{split}.spacy", docs)
        entities = sum(len(doc.spans[KEY]) for doc in docs)
        print(f"{split}: {len(docs)} Docs, {sum(map(len, docs))} tokens, {entities} entities")
    tally.report()


if __name__ == "__main__":
    typer.run(main)
