import pytest

from spacy_srl_ner.annotations.identifiers import as_curies, as_in_pubtator
from spacy_srl_ner.linking.coordination import conjuncts
from spacy_srl_ner.linking.spelling import as_names, fold
from spacy_srl_ner.linking.variants import spell

from .conftest import ids


@pytest.mark.parametrize(
    ("one", "other", "is_same"),
    [
        ("IL-6", "il 6", True),
        ("NF‑κB", "NF-kappa B", True),
        ("Sjögren’s", "sjogren", True),
        ("Ca²⁺", "Ca(2+)", True),
        ("CDK1/2", "CDK12", False),
        ("CD4+", "CD4-", False),
    ],
)
def test_keys(one, other, is_same):
    keys = as_names([fold(one), fold(other)]).keys
    assert (keys[0] == keys[1]) == is_same


def test_words_are_singular_and_american():
    names = as_names(["Oesophageal tumours, allergies", "esophageal tumor allergy"])
    assert names.word_keys[:3].tolist() == names.word_keys[3:].tolist()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ERK1/2", "ERK1|ERK2"),
        ("CYP11B2/B1", "CYP11B2|CYP11B1"),
        ("MMP-2 and -9", "MMP-2|MMP-9"),
        ("PAK1-3", "PAK1|PAK2|PAK3"),
        ("IKKα/β", "IKKα|IKKβ"),
        ("BRCA1/BRCA2", "BRCA1|BRCA2"),
        ("5-HT 2A/2C receptor", "5-HT 2A receptor|5-HT 2C receptor"),
        ("renal, hepatic or cardiac failure", "renal failure|hepatic failure|cardiac failure"),
        ("atrial flutter and fibrillation", "atrial flutter|atrial fibrillation"),
        ("IL-6", ""),
        ("Na/", ""),
    ],
)
def test_conjuncts(text, expected):
    assert "|".join(own[0] for own in conjuncts("gene", text)) == expected


@pytest.mark.parametrize(
    ("expected", "texts"),
    [
        ("p.V600E", "V600E|Val600Glu|p.V600E|p.(Val600Glu)|Val-600-->Glu|valine 600 to glutamate"),
        ("p.A53T", "A53T|Ala53Thr|alanine to threonine substitution at codon 53"),
        ("c.677C>T", "C677T|677C>T|c.677 C→T|677C/T|C to T transition at position 677"),
        ("c.-308G>A", "-308G/A|G-308A|-308 G>A"),
        ("c.855+1G>C", "c.855 +1G>C"),
        ("m.3243A>G", "m.3243A>G"),
        ("p.W492*", "W492X|p.Trp492Ter|Trp492stop|p.W492*"),
        ("p.F508del", "ΔF508|F508del|p.Phe508del|delta F508"),
        ("p.E746_A750del", "E746-A750del|delE746_A750|p.Glu746_Ala750del"),
        ("p.N102fs", "p.N102DfsX4|Asn102fs|p.Asn102Aspfs*4"),
        ("c.715_717del", "c.715_717delGTC|715-717del3|del715_717GTC"),
        ("c.5382insC", "5382insC"),
        (None, "1-bp insertion|G>A|232Ile|p53|"),
    ],
)
def test_variants_have_one_spelling(expected, texts):
    for text in texts.split("|"):
        assert next(iter(spell(text)), None) == (expected and f"hgvs:{expected}"), text


def test_a_variant_takes_the_rs_number_that_the_text_gives(nlp):
    text = "The [V600E|variant] mutation ([rs113488022|variant]) is [Val600Glu|variant] ."
    assert ids(nlp, text) == ["dbsnp:rs113488022"] * 3
    text = "We typed [V600E|variant] , [rs6265|variant] and [G894T|variant] ([Gly894Thr|variant])."
    assert ids(nlp, text) == ["hgvs:p.V600E", "dbsnp:rs6265", "hgvs:p.G894T", "hgvs:p.G894T"]


@pytest.mark.parametrize(
    ("written", "label", "expected"),
    [
        ("5595,5594(Tax:9606)", "GeneOrGeneProduct", "ncbigene:5595,ncbigene:5594"),
        ("9606", "Species", "ncbitaxon:9606"),
        (
            "D007674|MESH:C000729467+OMIM:114480",
            "Disease",
            "mesh:D007674,mesh:C000729467,omim:114480",
        ),
        (" CVCL_1452", "CellLine", "cellosaurus:1452"),
        ("p|DEL|746_750|ELREA", "SequenceVariant", "hgvs:p.E746_A750del"),
        ("p|SUB|W|492|X", "SequenceVariant", "hgvs:p.W492*"),
        ("tmVar:c|SUB|C|677|T;HGVS:c.677C>T;RS#:1801133", "Mutation", "dbsnp:rs1801133"),
        ("-1", "Chemical", ""),
        ("CL:0000084", "cell", "CL:0000084"),
    ],
)
def test_identifiers_of_corpora_and_back(written, label, expected):
    assert ",".join(as_curies(written, label)) == expected
    assert ",".join(as_curies(as_in_pubtator(expected), label)) == expected
