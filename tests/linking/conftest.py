"""Small files in the makers' formats, and the bundle that the command builds of them."""

import gzip
import io
import tarfile

import pytest
import spacy
from spacy.tokens import Span
from typer.testing import CliRunner

from spacy_srl_ner.cli import app

GENES = [
    (9606, 7157, "TP53", "P53|LFS1", "tumor protein p53"),
    (10090, 22059, "Trp53", "Tp53|p53", "transformation related protein 53"),
    (10116, 24842, "Tp53", "p53", "tumor protein p53"),
    (9606, 4087, "SMAD2", "MADH2", "SMAD family member 2"),
    (9606, 4088, "SMAD3", "MADH3", "SMAD family member 3"),
    (9606, 983, "CDK1", "CDC2", "cyclin dependent kinase 1"),
    (9606, 1017, "CDK2", "-", "cyclin dependent kinase 2"),
    (9606, 51755, "CDK12", "CRKRS", "cyclin dependent kinase 12"),
    (9606, 7040, "TGFB1", "DPD1", "transforming growth factor beta 1"),
    (9823, 397276, "TP53", "P53", "tumor protein p53"),
    (9606, 9, "NEWENTRY", "-", "Record to support submission"),
]
DESCRIPTORS = [
    ("D009369", ["C04"], "Neoplasms", "Tumors", "Cancer"),
    ("D001943", ["C04.588.180", "C17.800.090"], "Breast Neoplasms", "Breast Cancer"),
    ("D009371", ["C04.588"], "Neoplasms by Site"),
    ("D010051", ["C04.588.322"], "Ovarian Neoplasms", "Ovarian Cancer"),
    ("D000544", ["F03.615"], "Alzheimer Disease", "Disease, Alzheimer"),
    ("D001241", ["D02.241"], "Aspirin", "Acetylsalicylic Acid"),
    ("D000003", ["J01.576"], "Abattoirs"),
]
TAXA = [
    (1, 1, "no rank", "root"),
    (40674, 1, "class", "Mammalia", "mammals"),
    (9606, 40674, "species", "Homo sapiens", "human"),
    (77, 40674, "no rank", "unclassified Mammalia"),
    (10090, 77, "species", "Mus musculus", "house mouse", "mouse"),
    (10116, 40674, "species", "Rattus norvegicus", "rat"),
]
CELLOSAURUS = """format-version: 1.2
data-version: 53.0
ontology: Cellosaurus

[Term]
id: CVCL_0030
name:HeLa
synonym: "He La" RELATED []
xref: NCBI_TaxID:9606 ! Homo sapiens (Human)

[Term]
id: CVCL_0058
name: HeLa S3
relationship: derived_from CVCL_0030 ! HeLa
"""
MONDO = """format-version: 1.2
data-version: releases/2025-01-07
ontology: mondo

[Term]
id: MONDO:0004975
name: Alzheimer disease
synonym: "presenile and senile dementia" EXACT [ICD:1]
xref: MESH:D000544 {source="MONDO:equivalentTo"}
xref: OMIM:104300 {source="MONDO:equivalentTo"}

[Term]
id: MONDO:0100433
name: Quarrington ataxia
xref: MESH:D009369 {source="MONDO:relatedTo"}
xref: OMIM:620475 {source="MONDO:equivalentTo"}
"""


def _concepts(terms):
    listed = "".join(f"<Term><String>{term}</String></Term>" for term in terms)
    return f"<ConceptList><Concept><TermList>{listed}</TermList></Concept></ConceptList>"


def write_makers_files(folder):
    lines = ["#tax_id\tGeneID\tSymbol"] + [
        f"{t}\t{g}\t{s}\t-\t{a}\t-\t1\t-\t{d}\tprotein-coding\t{s}\t{d}\tO\t-\t2025010{g % 10}\t-"
        for t, g, s, a, d in GENES
    ]
    (folder / "gene_info.gz").write_bytes(gzip.compress("\n".join(lines).encode()))
    records = "".join(
        f'<DescriptorRecord DescriptorClass="1"><DescriptorUI>{own}</DescriptorUI>'
        f"<DescriptorName><String>{terms[0]}</String></DescriptorName><TreeNumberList>"
        + "".join(f"<TreeNumber>{tree}</TreeNumber>" for tree in trees)
        + f"</TreeNumberList>{_concepts(terms)}</DescriptorRecord>\n"
        for own, trees, *terms in DESCRIPTORS
    )
    prolog = '<?xml version="1.0"?>\n<!DOCTYPE DescriptorRecordSet SYSTEM "descriptors.dtd">\n'
    (folder / "desc2025.xml").write_text(
        f"{prolog}<DescriptorRecordSet>{records}</DescriptorRecordSet>"
    )
    (folder / "supp2025.xml").write_text(
        '<SupplementalRecordSet LanguageCode = "eng"><SupplementalRecord SCRClass = "3">'
        "<SupplementalRecordUI>C562840</SupplementalRecordUI><SupplementalRecordName><String>"
        "Breast Cancer, Quarrington</String></SupplementalRecordName><HeadingMappedToList>"
        "<HeadingMappedTo><DescriptorReferredTo><DescriptorUI>*D001943</DescriptorUI>"
        "</DescriptorReferredTo></HeadingMappedTo></HeadingMappedToList>"
        f"{_concepts(['Breast Cancer, Quarrington'])}</SupplementalRecord></SupplementalRecordSet>"
    )
    nodes = [f"{taxon}\t|\t{parent}\t|\t{rank}\t|\t\t|" for taxon, parent, rank, *_ in TAXA]
    names = [
        f"{taxon}\t|\t{name}\t|\t\t|\t{'common name' if i else 'scientific name'}\t|"
        for taxon, _, _, *own in TAXA
        for i, name in enumerate(own)
    ]
    with tarfile.open(folder / "taxdump.tar.gz", "w:gz") as tar:
        for name, rows in (("nodes.dmp", nodes), ("names.dmp", names)):
            member, data = tarfile.TarInfo(name), "\n".join(rows).encode()
            member.size, member.mtime = len(data), 1_740_000_000
            tar.addfile(member, io.BytesIO(data))
    (folder / "cellosaurus.obo").write_text(CELLOSAURUS)
    (folder / "mondo.obo").write_text(MONDO)
    return sorted(folder.iterdir())


def command(*arguments, status=0):
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.stderr
    return result


def marked(nlp, text):
    """A Doc of a text whose entities are written as [p53|gene]."""
    plain, places = "", []
    for i, part in enumerate(text.replace("]", "[").split("[")):
        name, _, label = part.partition("|")
        places += [(len(plain), len(plain) + len(name), label)] * (i % 2)
        plain += name
    doc = nlp.make_doc(plain)
    spans = [doc.char_span(*place, alignment_mode="expand") for place in places]
    doc.spans["bio"] = spans
    doc.ents = [Span(doc, span.start, span.end, span.label) for span in spans]
    return doc


def linker(weights, **config):
    nlp = spacy.blank("en")
    nlp.add_pipe("bio_linker", config={"weights": str(weights), **config})
    return nlp


def ids(nlp, text):
    doc = nlp(marked(nlp, text))
    return [span.kb_id_ for span in doc.spans["bio"]]


@pytest.fixture(scope="session")
def bundle(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bundle")
    command("vocabulary", *write_makers_files(tmp_path_factory.mktemp("files")), "-o", folder)
    return folder


@pytest.fixture(scope="session")
def nlp(bundle):
    return linker(bundle)
