import csv
import io
import random
import shutil

import pytest

from spacy_srl_ner.formats.text import FormatError
from spacy_srl_ner.linking.sources.files import Sources
from spacy_srl_ner.linking.sources.obo import ontology_entry, read_obo
from spacy_srl_ner.linking.sources.tables import read_table

from .conftest import command, ids, linker, marked, write_makers_files

OBO = r"""format-version: 1.4
ontology: cl
data-version: 2025-02-13
property_value: terms:license https://creativecommons.org/licenses/by/4.0/

! a comment
[Term]
id: CL:0000084 ! T cell
name: T cell {source="x"} ! why
synonym: "T \"killer\" lymphocyte" EXACT [GOC:a]
synonym: "thymocyte! or so" RELATED []
is_a: CL:0000542 {is_inferred="true"} ! lymphocyte

[Term]
id: CL:0000542
name: lymphocyte
is_a: CL:0000084

[Term]
id: CL:0000001
name: obsolete cell
is_obsolete: true

[Typedef]
id: part_of
name: part of
"""


def table(text):
    entries = read_table("t.csv", enumerate(text.splitlines(), 1))
    return {entry.id: [entry.name, *entry.synonyms] for entry in entries}


def test_obo():
    ontology = read_obo("a.obo", enumerate(OBO.splitlines(), 1))
    assert ontology[:3] == ("cl", "2025-02-13", "https://creativecommons.org/licenses/by/4.0/")
    first, _ = map(ontology_entry, ontology.terms)
    names = "T cell", ['T "killer" lymphocyte'], ["thymocyte! or so"]
    assert first[:5] == ("CL:0000084", *names, ["CL:0000542"])


@pytest.mark.parametrize("seed", range(40))
def test_a_table_in_any_layout(seed):
    rng = random.Random(seed)
    words = ["NA", "5,6-diol", 'a "b" c', "β cell", "x; y", "old man", "T cell", "p 53"]
    rows = [(f"MY:{rng.randrange(4)}", name) for name in rng.sample(words, 6)]
    header = rng.choice([None, ("id", "name"), ("Concept ID", "Label"), ("key", "what")])
    step, text = rng.choice([1, -1]), io.StringIO()
    writer = csv.writer(text, delimiter=rng.choice("\t,;"), quoting=rng.choice([0, 1]))
    writer.writerows(row[::step] for row in [header] * bool(header) + rows)
    assert table(text.getvalue()) == {i: [n for own, n in rows if own == i] for i, _ in rows}


def test_a_header_may_name_more_columns():
    text = "note,name,id,synonyms,parent\nx,dog,a:1,hound|cur,a:0\n"
    assert table(text) == {"a:1": ["dog", "hound", "cur"]}
    assert read_table("t.csv", enumerate(text.splitlines()))[0].parents == ["a:0"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("just some prose\nand more", "line 1: expected OBO, or a table"),
        ("a:1\tdog\na:2\tcat\na:3\n", "line 3: expected 2 columns"),
        ("id,name\n,dog", "line 2: the identifier is missing"),
        ("id,name\na:1,", "line 2: 'a:1' has no name"),
        ('id,name\n"a,1",dog', "line 2: 'a,1' has a comma"),
        ("id,name\n", "holds no concept"),
        ("[Term]\nname: x", "line 1: a term has one id"),
        ("[Term]\nid: a:1\nwords", "line 3: expected 'tag: value'"),
        ("#tax_id\tGeneID\n9606\t1\tA1BG", "line 2: expected a taxon"),
        ("<rdf:RDF></rdf:RDF>", "in its OBO form"),
        ("<DescriptorRecordSet><DescriptorRecord>", "ends before"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(tmp_path, text, cause):
    (tmp_path / "file").write_text(text)
    with pytest.raises(FormatError, match=cause):
        Sources().read(tmp_path / "file")


def test_the_makers_files_say_their_versions(nlp):
    origins = nlp.get_pipe("bio_linker").origins
    assert {label: own[0]["version"] for label, own in origins.items()} == {
        "gene": "20250109",
        "disease": "2025",
        "chemical": "2025",
        "species": "2025-02-19",
        "cell_line": "53.0",
    }
    doc = nlp(marked(nlp, "[HeLa S3|cell_line]"))
    assert doc.ents[0]._.concepts[0].ancestors == ("cellosaurus:0030",)


@pytest.mark.parametrize(("taxa", "count"), [((), 9), ((9823, 10090), 2)])
def test_of_all_genes_only_some_organisms_are_kept(tmp_path, taxa, count):
    write_makers_files(tmp_path)
    sources = Sources(taxa=taxa)
    sources.read(tmp_path / "gene_info.gz")
    assert len(list(next(sources.listings({})).entries)) == count


def test_a_users_own_vocabulary_alone_and_beside_ours(bundle, tmp_path):
    (tmp_path / "cl.obo").write_text(OBO)
    (tmp_path / "mine.tsv").write_text("MY:1\taspirin\nMY:1\tBlue Pill\nMY:2\tКрасная таблетка\n")
    text = "[T-cells|cell_type] , [blue pills|chemical] , [красная таблетка|x] , [cancer|disease]"
    command("vocabulary", tmp_path / "cl.obo", tmp_path / "mine.tsv", "-o", tmp_path / "own")
    nlp = linker(tmp_path / "own")
    assert ids(nlp, text) == ["CL:0000084", "MY:1", "MY:2", ""]
    doc = nlp(marked(nlp, text))
    assert doc.ents[0]._.concepts[0].ancestors == ("CL:0000542",)  # though they form a cycle

    both = shutil.copytree(bundle, tmp_path / "both")
    options = "--label", "Chemical", "--start-from", both, "--licence", "CC0", "-o", both
    assert (
        "2 concepts for Chemical" in command("vocabulary", tmp_path / "mine.tsv", *options).stderr
    )
    nlp = linker(both)
    assert ids(nlp, text) == ["", "MY:1", "", "mesh:D009369"]
    assert nlp.get_pipe("bio_linker").origins["Chemical"][0]["licence"] == "CC0"


def test_the_command_spares_a_folder_that_is_no_bundle(tmp_path):
    (tmp_path / "gene").mkdir()
    (tmp_path / "a.tsv").write_text("a:1\tdog\n")
    assert "no bundle" in command("vocabulary", tmp_path / "a.tsv", "-o", tmp_path, status=1).stderr
