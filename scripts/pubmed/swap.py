"""Copies of labelled Docs in which some names are swapped for others of their class."""

import random
import re
from collections.abc import Iterator
from pathlib import Path

from spacy.language import Language
from spacy.tokens import Doc, Span

from spacy_srl_ner.annotations.marked_labels import BY_MODEL_ATTR
from spacy_srl_ner.formats.corpora.corpus import read_docs
from spacy_srl_ner.ner.names.glossary import SOURCE_KEY

from .corpora import KEY
from .names import read_list
from .variants import ALLELES, SUBSTITUTIONS, random_variant

# The share of a class's names that are swapped, and the lists that they are drawn from.
_SWAPS = {
    "gene": (0.4, ["gene_symbol"] * 4 + ["gene_other", "gene_other", "gene_name"]),
    "chemical": (
        0.5,
        ["chemical_mesh", "chemical_rare"] * 5 + ["chemical_chebi"] * 3 + ["antibody"],
    ),
    "disease": (0.3, ["disease_mesh"] * 4 + ["disease_ontology"] * 2 + ["coded_disease"]),
    "species": (0.3, ["binomial", "short_binomial", "virus", "coded_virus", "common", "common"]),
    "cell_line": (0.8, ["cell_line", "cell_line", "long_cell_line"]),
    "variant": (0.8, ["variant"]),
}
_COPIED = 0.65  # of the Docs
_WITH_VARIANT, _WITH_ALLELE = 0.02, 0.006  # of the mentions of genes
# Of the genes, those that become a mutant, a fusion or a fragment, written as one word.
_COMPOSED = 0.05
_COMPOSITIONS = ("{gene}{change}", "{gene}{change}", "{gene}::{other}", "{gene}({first}-{last})")
_CODE = re.compile(r"\w*[A-Z]\w*[A-Z]\w*(?:-\w+)+")
_USABLE = re.compile(r"(?=.*[A-Za-z].*[A-Za-z])[A-Za-z0-9][A-Za-z0-9' -]{1,30}[A-Za-z0-9]")
_PEOPLE = re.compile(r"(?:in|out)?patients?|(?:wo)?m[ae]n|people|child(?:ren)?", re.IGNORECASE)
_NOT_A_NAME = re.compile(r"pseudogene|LINC|-AS\d|P\d+$|RN[AU7]|MIR|SNOR|orf|, |\btype\b")


class Names:
    def __init__(self, folder: Path, rng: random.Random):
        self._rng, english = rng, set(read_list(folder, "english"))
        self._lists = {
            file.stem: [
                name
                for name in read_list(folder, file.stem)
                if _USABLE.fullmatch(name) and not _NOT_A_NAME.search(name)
                if name.lower() not in english or file.stem in ("disease_mesh", "chemical_mesh")
            ]
            for file in folder.glob("*.txt")
        }
        common = set(map(str.lower, read_list(folder, "species_common")))
        headings = set(map(str.lower, read_list(folder, "organism_mesh")))
        self._lists["common"] = sorted(n for n in common & headings if n.isalpha() and n[-1] != "s")
        self._lists["antibody"] = [
            n.lower() for n in self._lists["chemical_rare"] if n.endswith("mab")
        ]
        # Names that look like genes, or hold another class's name, are too few to be drawn often.
        codes = {kind: list(filter(_CODE.fullmatch, names)) for kind, names in self._lists.items()}
        self._lists["coded_virus"] = codes["organism_mesh"]
        self._lists["coded_disease"] = codes["disease_mesh"]
        self._lists["long_cell_line"] = [n for n in codes["cell_line"] if n.count("-") == 2]
        self._lists["virus"] = [n for n in self._lists["species_common"] if n.endswith("virus")]

    def of_class(self, label: str) -> str:
        return self.draw(self._rng.choice(_SWAPS[label][1]))

    def composed(self) -> str:
        rng, gene = self._rng, self.draw("gene_symbol")
        first = rng.choice([1, 1, rng.randrange(2, 200)])
        return rng.choice(_COMPOSITIONS).format(
            gene=gene.capitalize() if rng.random() < 0.3 else gene,
            change=random_variant(rng, SUBSTITUTIONS[:1]),
            other=self.draw("gene_symbol"),
            first=first,
            last=first + rng.randrange(6, 120),
        )

    def draw(self, kind: str) -> str:
        choice = self._rng.choice
        if kind == "variant":
            return random_variant(self._rng)
        if kind.endswith("binomial"):
            genus = choice(self._lists["genus"])
            genus = genus if kind == "binomial" else f"{genus[0]}."
            return f"{genus} {choice(self._lists['epithet'])}"
        name = choice(self._lists[kind])
        # MeSH capitalises every word.
        is_heading = kind.endswith("mesh")
        return " ".join(w.lower() if is_heading and w[1:].islower() else w for w in name.split())


def _can_swap(span: Span) -> bool:
    """Not the two forms of an abbreviation, which must agree, nor a part of a word."""
    doc = span.doc
    before, after = doc[max(span.start - 1, 0) : span.start], doc[span.end : span.end + 1]
    is_glued = (before.text_with_ws[-1:].isalnum()) or (
        not span[-1].whitespace_ and after.text[:1].isalnum()
    )
    is_defined = span.label_ != "variant" and "(" in (before.text, after.text)
    return not (is_glued or is_defined or _PEOPLE.fullmatch(span.text))


def swapped(nlp: Language, doc: Doc, names: Names, rng: random.Random) -> Doc:
    spans = sorted(doc.spans[KEY], key=lambda span: span.start)
    fixed = {span.text.lower() for span in spans if not _can_swap(span)}
    new: dict[str, str | None] = dict.fromkeys(fixed)
    words: list[str] = []
    spaces: list[bool] = []
    places, done = [], 0

    def add(tokens: Doc | Span) -> None:
        words.extend(token.text for token in tokens)
        spaces.extend(bool(token.whitespace_) for token in tokens)

    for span in spans:
        if (key := span.text.lower()) not in new:
            is_swapped = rng.random() < _SWAPS[span.label_][0]
            new[key] = names.of_class(span.label_) if is_swapped else None
            if span.label_ == "gene" and rng.random() < _COMPOSED:
                new[key] = names.composed()
        add(doc[done : span.start])
        start, name = len(words), new[key]
        if name and span.label_ in ("disease", "chemical") and words[-1:] in ([], ["."]):
            name = name[0].upper() + name[1:]
        add(nlp.make_doc(name) if name else span)
        spaces[-1], done = bool(span[-1].whitespace_), span.end
        places.append((start, len(words), span.label_))
        draw = rng.random()
        if span.label_ == "gene" and spaces[-1] and draw < _WITH_VARIANT + _WITH_ALLELE:
            start, is_allele = len(words), draw < _WITH_ALLELE
            spaces[-1] = not is_allele
            add(nlp.make_doc(random_variant(rng, ALLELES if is_allele else SUBSTITUTIONS) + " "))
            places.append((start, len(words), "variant"))
    add(doc[done:])
    copy = Doc(nlp.vocab, words, spaces)
    copy.user_data.update({k: v for k, v in doc.user_data.items() if k == SOURCE_KEY})
    copy.spans[KEY] = [Span(copy, *place) for place in places]
    copy.spans[KEY].attrs.update(doc.spans[KEY].attrs, **{BY_MODEL_ATTR: True})
    return copy


def _chosen(docs: Iterator[Doc], rng: random.Random) -> Iterator[Doc]:
    """Docs with the two rare classes are taken twice."""
    for doc in docs:
        labels = {span.label_ for span in doc.spans[KEY]}
        if labels & {"cell_line", "variant"}:
            yield doc
        if labels and rng.random() < _COPIED:
            yield doc


def swapped_docs(nlp: Language, files: list[Path], names: Names, rng: random.Random) -> list[Doc]:
    docs = _chosen((doc for file in files for doc in read_docs(file, nlp.vocab)), rng)
    return [swapped(nlp, doc, names, rng) for doc in docs]
