"""The made-up names and sentences that the pubmed weights learn from."""

import random
import re

import pytest
import spacy
from spacy.language import Language

from scripts.pubmed import swap
from scripts.pubmed.complete import add_unmarked
from scripts.pubmed.full_texts import hard_sentences
from scripts.pubmed.rules import Mutants
from scripts.pubmed.sentences import pattern_docs
from spacy_srl_ner.annotations.entities import EntityData, write_entities


class Names(swap.Names):
    def __init__(self):
        self._rng = random.Random(0)

    def draw(self, kind):
        return "ABC1" if kind.startswith("gene") else "zorbin"


@pytest.fixture(scope="module")
def nlp():
    return spacy.blank("en")


def test_patterns_mark_their_names_and_no_grant(nlp):
    docs = list(pattern_docs(nlp, Names(), random.Random(0)))
    assert sum(not doc.spans["bio"] for doc in docs) > 100
    for doc in docs:
        names = re.findall("ABC1|[Zz]orbin", doc.text)
        assert [span.text for span in doc.spans["bio"]] == names or not doc.spans["bio"]
        assert all((span.label_ == "gene") == (span.text == "ABC1") for span in doc.spans["bio"])


def test_copies_have_mutants_fusions_fragments_and_alleles(nlp):
    doc, names, rng = nlp("Then Ras binds."), Names(), random.Random(0)
    doc.spans["bio"] = [doc.char_span(5, 8, "gene")]
    copies = [swap.swapped(nlp, doc, names, rng) for _ in range(1000)]
    found = "\n".join(f"{s.text} {s.label_}" for copy in copies for s in copy.spans["bio"])
    for kind in r"1[A-Z]\d+[A-Z] gene", "1::ABC1 gene", r"1\(\d+-\d+\) gene", r"\*\d+ variant":
        assert re.search(kind, found)
    assert all(re.fullmatch(r"Then .* binds\.", copy.text) for copy in copies)


def test_a_mutant_that_a_corpus_left_out_is_a_gene(nlp, tmp_path):
    (tmp_path / "gene_symbol.txt").write_text("HRAS\nJAK2\n")
    doc = nlp("HrasG12V mice had JAK2V617F, and no GADD45A.")
    doc.spans["bio"] = [doc.char_span(18, 27, "variant")]
    add_unmarked(doc, [], Mutants(tmp_path).find(doc))
    found = {span.text: span.label_ for span in doc.spans["bio"]}
    assert found == {"HrasG12V": "gene", "JAK2V617F": "variant"}


def test_a_full_text_gives_the_sentences_that_need_the_rest_of_it():
    @Language.component("teacher_reads")
    def teacher_reads(doc):
        """It knows the name only in a Doc that explains it."""
        knows = "gene" in doc.text
        found = [EntityData(t.i, t.i + 1, "gene", 0.9) for t in doc if knows and t.text == "Zorb"]
        write_entities(doc, "bio", found, set_ents=False)
        return doc

    teacher = spacy.blank("en")
    teacher.add_pipe("teacher_reads")
    easy, empty = "We cloned the gene Zorb from the liver of mice.", "Then we went home. " * 3
    hard = [f"In trial {n} of the study, Zorb rose in all of the tissues." for n in range(3)]
    docs = list(hard_sentences(teacher, "\n".join([easy, empty, *hard])))
    assert [doc.text for doc in docs] == hard[:2]
    assert [span.text for doc in docs for span in doc.spans["bio"]] == ["Zorb"] * 2
