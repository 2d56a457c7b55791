"""The weights of the ./linking package."""

import json

import pytest

import spacy_srl_ner
from scripts.linking.corpora import held_out_ids
from scripts.relations import corpora as data
from scripts.relations.evaluate import on_gold_entities
from spacy_srl_ner.annotations.relations import NEGATIVE, POSITIVE
from spacy_srl_ner.scoring.relations import score_relations

from ..linking.conftest import command
from ..test_tutorial import follow

pytest.importorskip("spacy_srl_ner_linking")


def test_the_manuals_examples(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    follow("docs/relations.md", ("python",), capsys)
    follow("docs/tutorial.md", ("python", "sh"), capsys, pubmed=True)
    assert "Gefitinib → negative_correlation ×2" in (tmp_path / "targets.html").read_text("utf-8")


def test_the_command_for_pubmed():
    texts = "-t", "Cisplatin causes nephrotoxicity.", "-t", "Metformin had no effect on TP53."
    lines = command("annotate", *texts, "--for", "pubmed", "-f", "jsonl").stdout.splitlines()
    (relation,), nothing = (json.loads(line)["relations"] for line in lines)
    assert (relation["subject"]["id"], relation["label"]) == (
        "mesh:D002945",
        "positive_correlation",
    )
    assert nothing == []
    assert (
        "Cisplatin  positive_correlation  →"
        in command("annotate", *texts, "--for", "pubmed").stdout
    )


@pytest.fixture(scope="module")
def nlp():
    return spacy_srl_ner.load("srl", "bio_ner:pubmed", "bio_linker", "bio_relations")


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("KRAS activates MAPK1.", [POSITIVE]),
        ("Loss of NF1 activates KRAS.", [NEGATIVE]),
        ("Inhibition of MTOR increased ULK1 activity.", [NEGATIVE]),
        ("Knockdown of TP53 reduced CDKN1A expression.", [POSITIVE]),
        ("There is an association between TREM2 and dementia.", ["association"]),
        ("There is no association between TREM2 and dementia.", []),
        ("There is no evidence that aspirin causes asthma.", []),
        ("We asked whether imatinib inhibits KIT.", []),
        ("We asked whether imatinib inhibits KIT. Imatinib inhibited KIT.", [NEGATIVE]),
        ("Imatinib did not inhibit KIT in mice. In patients, imatinib inhibited KIT.", [NEGATIVE]),
        ("Imatinib, which was not toxic, inhibited KIT.", [NEGATIVE]),
    ],
)
def test_statements_give_the_sign_and_tell_findings_from_aims_and_denials(nlp, text, labels):
    assert [relation.label for relation in nlp(text)._.relations] == labels


def test_the_scores_on_abstracts_that_were_neither_trained_on_nor_reported(corpora):
    unused = held_out_ids(corpora / "biomedical")
    unused -= {article.fields["id"] for article in data.pubtator(corpora, data.CDR_TEST)}
    articles = [a for a in data.pubtator(corpora, data.BIORED) if a.fields["id"] in unused]
    nlp = spacy_srl_ner.load("srl", "bio_relations")
    scores = score_relations(on_gold_entities(nlp, data.as_docs(nlp.vocab, articles)))
    assert scores["relations_pair_f"] > 0.78 and scores["relations_typed_f"] > 0.575
