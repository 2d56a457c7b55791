import pytest
import spacy
from spacy.training import Example
from typer.testing import CliRunner

import spacy_srl_ner
from spacy_srl_ner.cli import app
from spacy_srl_ner.formats.corpora.conll2012 import write_conll2012
from spacy_srl_ner.formats.corpora.from_doc import to_sentences

TEXT = "Peter saw Susan. She bought a boat."


def mentions(doc):
    return [[mention.text for mention in referent.mentions] for referent in doc._.referents]


def test_train_save_load(stories, tmp_path):
    spacy.util.fix_random_seed(0)
    nlp = spacy_srl_ner.load("srl", "general_ner")
    examples = [Example(nlp(doc.text), doc) for doc in stories]
    ranker = nlp.add_pipe("mention_ranker")
    with pytest.raises(ValueError, match="has no weights"):
        nlp(TEXT)
    with pytest.raises(ValueError, match="coref_clusters_1"):
        ranker.initialize(lambda: [Example(nlp.make_doc(TEXT), nlp.make_doc(TEXT))])
    ranker.initialize(lambda: examples)
    optimizer = nlp.create_optimizer()
    for _ in range(40):
        ranker.update(examples, sgd=optimizer)
    assert mentions(nlp(TEXT)) == [["Susan", "She"]]
    assert nlp.evaluate(examples)["coref_f"] == 1
    nlp.to_disk(tmp_path)
    assert mentions(spacy.load(tmp_path)(TEXT)) == [["Susan", "She"]]


def test_the_command_trains_and_scores_on_conll2012(stories, tmp_path):
    corpus, folder = tmp_path / "stories.conll2012", tmp_path / "weights"
    corpus.write_text("".join(write_conll2012(to_sentences(doc)) for doc in stories))
    arguments = ["train", corpus, "--dev", corpus, "-o", folder, "--epochs", 40, "--lang", "en"]
    assert CliRunner().invoke(app, list(map(str, arguments))).exit_code == 0
    nlp = spacy_srl_ner.load("srl", "general_ner", f"coreference:{folder}")
    assert mentions(nlp(TEXT)) == [["Susan", "She"]]
    assert (folder / "encoder").is_dir()  # so that a later release cannot change it
    scored = CliRunner().invoke(app, ["evaluate", str(corpus)])
    assert "coreference, CoNLL" in scored.output
