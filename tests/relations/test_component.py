import json
import shutil

import pytest
import spacy
from spacy.tokens import Doc, Span
from spacy.vocab import Vocab

import spacy_srl_ner
from spacy_srl_ner.ready import catalog
from spacy_srl_ner.relations.judges import Judges

from ..annotations.routes import ROUTES
from ..conftest import ROOT
from ..linking.conftest import command
from .conftest import DRUGS, GENES, abstract, marked, pipeline

TEXT = "KRX1 is blocked by zoratinib . We measured velomycin and PLM1 . PLM2 degrades tamatinib ."
EXPECTED = [
    ("PLM2", "Degrades", "TAMATINIB", True, ["PLM2 degrades tamatinib ."]),
    ("ZORATINIB", "Blocks", "KRX1", True, ["KRX1 is blocked by zoratinib ."]),
]


def listed(doc):
    return sorted(
        (r.subject.id, r.label, r.object.id, r.is_directed, [s.text for s in r.evidence])
        for r in doc._.relations
    )


def test_the_command_learns_a_users_types_and_directions(weights, nlp):
    scores = json.loads((weights / "bundle.json").read_text())["dev_scores"]
    assert scores["relations_directed_f"] > 0.95
    doc = nlp(marked(nlp, TEXT))
    assert listed(doc) == EXPECTED
    assert all(0.5 < r.score <= 1 and r.subject.name == r.mentions[0].text for r in doc._.relations)


def test_results_are_the_same_alone_in_a_batch_and_after_loading(weights, tmp_path):
    nlp = pipeline(shutil.copytree(weights, tmp_path / "copy"), threshold=0)
    texts = ["", TEXT, " \n", "KRX1 alone.", "zoratinib blocks KRX2 . zoratinib blocks KRX2 !", ""]
    alone = [nlp(marked(nlp, text))._.relation_records for text in texts]
    nlp.to_disk(tmp_path / "saved")
    shutil.rmtree(tmp_path / "copy")
    nlp = spacy.load(tmp_path / "saved")
    assert [doc._.relation_records for doc in nlp.pipe(marked(nlp, t) for t in texts)] == alone
    # A stored Doc has lost the vectors of srl, which are then made again.
    stored = Doc(nlp.vocab).from_bytes(nlp.get_pipe("srl")(marked(nlp, TEXT)).to_bytes())
    assert nlp.get_pipe("bio_relations")(stored)._.relation_records == alone[1]


@pytest.mark.parametrize("route", ROUTES)
def test_relations_survive(nlp, route):
    doc = nlp(marked(nlp, TEXT))
    if route == "to_json":
        data = json.loads(json.dumps(doc.to_json(underscore=["relation_records"])))
        assert listed(Doc(Vocab()).from_json(data)) == EXPECTED
    else:
        assert listed(ROUTES[route](doc)) == EXPECTED


def test_joining_cutting_and_merging(nlp):
    doc = nlp(marked(nlp, TEXT))
    assert listed(Doc.from_docs([nlp(marked(nlp, "Nothing.")), doc])) == EXPECTED
    assert listed(doc[6:].as_doc(copy_user_data=True)) == EXPECTED[:1]
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[3:5])
    assert listed(doc) == EXPECTED


def test_a_long_text_is_judged_in_stretches_and_has_each_pair_once(nlp, monkeypatch):
    sizes, judge = [], Judges.judge

    def counting(self, description):
        sizes.append(description.found.pairs.shape[1])
        return judge(self, description)

    monkeypatch.setattr(Judges, "judge", counting)
    for n in (200, 400):
        doc = marked(nlp, f"{DRUGS[0]} blocks {GENES[0]} . " * n)
        group = doc.spans["bio"]
        for i in range(1, len(group), 2):
            span = group[i]
            span.kb_id_ = f"G{i % 150}"
            group[i] = span
        pairs = [(r.subject.id, r.object.id) for r in nlp(doc)._.relations]
        assert len(pairs) == len(set(pairs))
    assert sizes == [200, 400]
    doc = marked(nlp, " , ".join([DRUGS[0], GENES[0]] * 100))
    doc.spans["bio"] = [
        Span(doc, s.start, s.end, s.label, kb_id=str(s.start)) for s in doc.spans["bio"]
    ]
    nlp(doc)
    assert sizes[-1] < 8 * 200


def test_it_says_what_to_add(weights, nlp, monkeypatch):
    component = f"bio_relations:{weights}"
    for pipes, message in (
        (["bio_ner:pubmed"], "Add srl before"),
        (["srl"], "Add bio_ner and bio_linker before"),
        (["srl", "bio_ner:pubmed"], "Add bio_linker before"),
    ):
        with pytest.raises(ValueError, match=message):
            spacy_srl_ner.load(*pipes, component)("Gefitinib inhibits EGFR.")
    assert "--for pubmed" in command("annotate", "-t", "A", "-f", "relations", status=1).stderr
    monkeypatch.setattr(catalog, "entry_points", lambda group: [])
    monkeypatch.chdir(ROOT)
    with pytest.raises(ValueError, match="python -m pip install . ./linking"):
        spacy_srl_ner.load("bio_relations")


def test_brat_without_identifiers_is_learned_by_names(dev, tmp_path):
    command("convert", dev, "--to", "brat", "-o", tmp_path / "brat")
    for file in (tmp_path / "brat").glob("*.ann"):
        lines = file.read_text().splitlines(keepends=True)
        file.write_text("".join(line for line in lines if line[0] in "TR"))
    corpus, folder = tmp_path / "brat", tmp_path / "weights"
    command("train", corpus, "--dev", corpus, "--task", "relations", "-o", folder)
    nlp = pipeline(folder, spans_key=None)
    doc = marked(nlp, TEXT)
    doc.ents = [doc.char_span(s.start_char, s.end_char, s.label_) for s in doc.spans.pop("bio")]
    assert ("text:zoratinib", "Blocks", "text:krx1") in [row[:3] for row in listed(nlp(doc))]


def test_too_small_a_corpus_is_refused(tmp_path):
    file = tmp_path / "one.pubtator"
    file.write_text(abstract(1, [("DRUG blocks GENE .", DRUGS[0], GENES[0])]))
    options = "--dev", file, "--task", "relations", "--lang", "en", "-o", tmp_path / "weights"
    assert "at least 4 texts" in command("train", file, *options, status=1).stderr
