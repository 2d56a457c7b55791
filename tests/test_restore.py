"""A transformer comes back from its exported graph, so that it can go on learning."""

import numpy as np
import pytest

from spacy_srl_ner import load
from spacy_srl_ner.syntax.words import Sentences

restore = pytest.importorskip("scripts.distil.restore")
transformer = pytest.importorskip("scripts.distil.transformer")
pytest.importorskip("spacy_srl_ner_accurate")


def test_the_restored_network_gives_the_bundles_vectors():
    nlp = load("srl:accurate")
    bundle = nlp.get_pipe("srl").bundle
    words = Sentences([nlp.make_doc("The Senate re-examined Okafor's unworkable plan in May.")])
    bundle.part("encoder").encode(words)
    network, subwords = restore.restore_encoder(bundle.folder_of("encoder"))
    vectors = transformer.word_vectors(network.eval(), list(subwords.windows(words))).detach()
    assert np.corrcoef(vectors.numpy().ravel(), words.vectors.ravel())[0, 1] > 0.99
