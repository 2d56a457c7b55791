import pytest
import spacy

import spacy_srl_ner
from scripts.pubmed.corpora import held_out_ids, read_splits

CASES = {
    "Nivolumab blocks PD-L1.": [("Nivolumab", "chemical"), ("PD-L1", "gene")],
    "NRAS Q61K and EGFR T790M mutations were common.": [
        *[("NRAS", "gene"), ("Q61K", "variant"), ("EGFR", "gene"), ("T790M", "variant")]
    ],
    "Expression of miR-155 was high.": [("miR-155", "gene")],
    "We genotyped c.88C>T and rs429358.": [("c.88C>T", "variant"), ("rs429358", "variant")],
    "It acts on the RAS/RAF/MEK pathway.": [("RAS", "gene"), ("RAF", "gene"), ("MEK", "gene")],
    "We saw paclitaxel-induced arrest in A549 cells.": [
        *[("paclitaxel", "chemical"), ("A549", "cell_line")]
    ],
    "Mice with asthma carried Escherichia coli.": [
        *[("Mice", "species"), ("asthma", "disease"), ("Escherichia coli", "species")]
    ],
    "Resveratrol suppressed NF-κB in microglia.": [("Resveratrol", "chemical"), ("NF-κB", "gene")],
    "Oncogenic NrasG12D activates ERK.": [("NrasG12D", "gene"), ("ERK", "gene")],
    "The EML4::ALK fusion was found.": [("EML4::ALK", "gene")],
    "Carriers of CYP2D6*4 respond poorly.": [("CYP2D6", "gene"), ("*4", "variant")],
    "GLP-1(7-36) was infused.": [("GLP-1(7-36)", "gene")],
    "Thiamine deficiency causes beriberi.": [
        *[("Thiamine deficiency", "disease"), ("beriberi", "disease")]
    ],
    "Funded by NIH grant U54HG004028.": [],
    "The results are in Fig. 3A.": [],
    "My cat had a bad day, so I put the box in the car and drove to New York.": [],
}  # fmt: skip


@pytest.fixture(scope="module")
def nlp():
    return spacy_srl_ner.load("bio_ner:pubmed")


@pytest.mark.parametrize("text", CASES)
def test_kinds_of_names(nlp, text):
    assert [(span.text, span.label_) for span in nlp(text)._.entities] == CASES[text]


def test_results_are_the_same_in_a_batch_and_after_loading(nlp, tmp_path):
    def results(docs):
        return [[(s.text, s.label_, s._.confidence) for s in doc._.entities] for doc in docs]

    nlp.to_disk(tmp_path)
    assert results(spacy.load(tmp_path).pipe(CASES)) == results(map(nlp, CASES))


def test_labels_and_size(nlp):
    pipe = nlp.get_pipe("bio_ner")
    assert pipe.labels == ("cell_line", "chemical", "disease", "gene", "species", "variant")
    assert sum(file.stat().st_size for file in pipe.bundle.folder.rglob("*.npz")) <= 30e6


def test_dev_scores_and_that_no_test_text_is_trained_on(nlp, corpora):
    splits = read_splits(corpora / "biomedical")
    trained = {a.fields["id"] for name in splits if name.startswith("train") for a in splits[name]}
    assert trained.isdisjoint(held_out_ids())
    for name, least in {"biored": 0.86, "bc5cdr": 0.89, "ncbi": 0.85}.items():
        articles, right, total = splits[f"dev/{name}"], 0, 0
        for article, doc in zip(articles, nlp.pipe(a.text for a in articles), strict=True):
            assert article.fields["id"] not in trained
            gold, labels = {m[:3] for m in article.mentions}, article.fields["labels"]
            ours = {(s.start_char, s.end_char, s.label_) for s in doc.ents if s.label_ in labels}
            right, total = right + len(gold & ours), total + len(gold) + len(ours)
        assert 2 * right / total >= least, name
