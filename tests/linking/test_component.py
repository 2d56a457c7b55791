import json
import pickle
import shutil

import numpy as np
import pytest
import spacy
from spacy.tokens import Doc, Span

import spacy_srl_ner
from spacy_srl_ner.annotations.entities import read_entities
from spacy_srl_ner.ready import catalog

from ..annotations.routes import ROUTES
from ..conftest import ROOT
from .conftest import ids, linker, marked

BREAST, OVARY, ALZHEIMER = "mesh:D001943", "mesh:D010051", "mesh:D000544"
TEXT = "In [mice|species] with [breast and ovarian cancer|disease], [aspirin|chemical] failed."


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[Alzheimer’s disease|disease]", ALZHEIMER),
        ("[cancers of the breast|Disease]", BREAST),
        ("[acetylsalicilic acid|CHEMICAL]", "mesh:D001241"),
        ("[presenile and senile dementia|disease]", ALZHEIMER),
        ("[Quarrington ataxia|disease]", "omim:620475"),
        ("[breast and ovarian cancer|disease]", f"{BREAST},{OVARY}"),
        ("[SMAD2/3|gene]", "ncbigene:4087,ncbigene:4088"),
        ("[CDK1/2|protein]", "ncbigene:983,ncbigene:1017"),
        ("[CDK-12 gene|DNA]", "ncbigene:51755"),
        ("[TGF-β1|gene]", "ncbigene:7040"),
        ("[M. musculus|species]", "ncbitaxon:10090"),
        ("[HeLa cells|cell_line]", "cellosaurus:0030"),
        ("[Val600Glu|variant]", "hgvs:p.V600E"),
        ("[zorblatinib|chemical]", ""),
        ("[abattoirs|disease]", ""),
        ("[aspirin|cell_type]", ""),
        ("[++|gene]", ""),
        ("[" + "breast " * 100 + "cancer|disease]", ""),
    ],
)
def test_a_name_alone(nlp, text, expected):
    assert ids(nlp, text) == [expected]


@pytest.mark.parametrize(
    ("organism", "gene"), [("patients", "7157"), ("mice", "22059"), ("rats", "24842")]
)
def test_a_gene_is_that_of_the_texts_organism(nlp, organism, gene):
    text = f"In [{organism}|species] , [p53|gene] rose, and the [{organism}|species] lived."
    assert ids(nlp, text)[1] == f"ncbigene:{gene}"


def test_a_short_form_is_read_by_its_long_form(nlp):
    assert ids(nlp, "Ovarian cancer ([OC|disease]) kills. [OC|disease] is rare.") == [OVARY] * 2
    assert ids(nlp, "[OC|disease] is rare.") == [""]
    assert (
        ids(nlp, "Breast cancer ([BC|disease]), and [Quarrington BC|disease]")[1] == "mesh:C562840"
    )


def test_a_concept_knows_its_name_and_place(nlp):
    doc = nlp(marked(nlp, "[Quarrington breast cancer|disease] in a [mouse|species]"))
    (disease,), (species,) = (span._.concepts for span in doc.ents)
    assert (disease.name, species.name) == ("Breast Cancer, Quarrington", "Mus musculus")
    assert disease.ancestors == (BREAST, "mesh:D009371", "mesh:D009369")
    assert species.ancestors == ("ncbitaxon:40674", "ncbitaxon:1")
    assert disease.is_a("mesh:D009369") and disease.is_a(disease.id) and not disease.is_a(OVARY)
    assert 0.5 < disease.score <= 1


@pytest.mark.parametrize("route", ROUTES)
def test_concepts_survive(nlp, route):
    doc = nlp(marked(nlp, TEXT))
    after = ROUTES[route](doc)
    assert [len(span._.concepts) for span in after.ents] == [1, 2, 1]
    assert [span._.concepts for span in after.ents] == [span._.concepts for span in doc.ents]
    assert [e.kb_id for e in read_entities(after, "bio")] == [span.kb_id_ for span in doc.ents]


def test_a_doc_can_be_linked_after_a_merge_and_again(nlp):
    doc = nlp(marked(nlp, TEXT + " So did [aspirin|chemical]"))
    before = [span.kb_id_ for span in doc.spans["bio"]]
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[3:7])
    doc = nlp(nlp(doc))
    assert [span.kb_id_ for span in doc.spans["bio"]] == before
    assert [entity.kb_id for entity in read_entities(doc, "bio")] == before


def test_results_do_not_depend_on_the_batch(nlp):
    texts = [TEXT, "", "[p53|gene] in [rats|species]", "Nothing.", "[p53|gene] and [SMAD2|gene]"]
    alone = [nlp(marked(nlp, text)) for text in texts]
    together = list(nlp.pipe(marked(nlp, text) for text in texts))
    assert [doc.user_data for doc in together] == [doc.user_data for doc in alone]


def test_the_threshold_and_identifiers_of_others(nlp, bundle):
    assert ids(linker(bundle, threshold=1), "[cancers of the breast|disease]") == [""]
    for overwrite, expected in ((True, "mesh:D001241"), (False, "my:1")):
        doc = nlp.make_doc("aspirin T cells")
        doc.ents = Span(doc, 0, 1, "chemical", kb_id="my:1"), Span(doc, 1, 3, "cell", kb_id="my:2")
        linker(bundle, spans_key=None, overwrite=overwrite)(doc)
        assert [[c.id for c in span._.concepts] for span in doc.ents] == [[expected], ["my:2"]]
    with pytest.raises(ValueError, match="from 0 to 1"):
        linker(bundle, threshold=20)


def test_after_the_recogniser_saved_and_loaded(bundle, tmp_path):
    copy = shutil.copytree(bundle, tmp_path / "copy")
    nlp = spacy_srl_ner.load(f"bio_linker:{copy}", "bio_ner:pubmed")
    text = "Aspirin did not prevent ovarian cancer (OC). OC was common."
    nlp.to_disk(tmp_path / "saved")
    again = pickle.loads(pickle.dumps(nlp.get_pipe("bio_linker")))
    assert again.origins["disease"][1] == {
        "name": "Mondo",
        "version": "releases/2025-01-07",
        "licence": "CC BY 4.0",
    }
    shutil.rmtree(copy)
    doc = spacy.load(tmp_path / "saved")(text)
    assert [span.kb_id_ for span in doc.ents] == ["mesh:D001241", OVARY, OVARY, OVARY]
    assert doc.ents[3]._.long_form == "ovarian cancer" and doc.ents[3]._.confidence > 0.5


def test_without_entities_it_says_what_to_add(nlp):
    with pytest.raises(ValueError, match="Add bio_ner before it"):
        nlp(Doc(nlp.vocab, ["aspirin"]))


def test_without_the_package_it_says_how_to_install_it(monkeypatch):
    monkeypatch.setattr(catalog, "entry_points", lambda group: [])
    monkeypatch.chdir(ROOT)
    with pytest.raises(ValueError, match="python -m pip install . ./linking"):
        spacy_srl_ner.load("bio_linker")


@pytest.mark.parametrize("fault", ["is damaged", "Upgrade"])
def test_a_damaged_or_later_vocabulary_is_refused(bundle, tmp_path, fault):
    folder = shutil.copytree(bundle, tmp_path / "copy") / "gene"
    if fault == "Upgrade":
        header = json.loads((folder / "vocabulary.json").read_text())
        (folder / "vocabulary.json").write_text(json.dumps(header | {"format": 2}))
    else:
        np.save(folder / "keys.rows.npy", np.zeros(1, np.uint32))
    with pytest.raises(ValueError, match=fault):
        ids(linker(folder.parent), "[p53|gene]")
