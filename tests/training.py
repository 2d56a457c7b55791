"""Small pipelines trained on the demo sample."""

import spacy
from spacy.training import Example
from spacy.util import fix_random_seed, minibatch

from spacy_srl_ner.annotations.storage import read_frames
from spacy_srl_ner.formats.corpora.corpus import input_doc
from spacy_srl_ner.formats.corpora.sentence import to_doc


def table(bits=18):
    return {"@architectures": "spacy_srl_ner.SparseLinear.v1", "bits": bits}


def examples_of(nlp, sentences, given):
    docs = [to_doc(nlp.vocab, group) for group in minibatch(sentences, 4)]
    return [Example(input_doc(doc, given), doc) for doc in docs]


def trained(components, sentences, given, epochs=6, initialize=None):
    fix_random_seed(0)
    nlp = spacy.blank("en")
    for factory, config in components.items():
        nlp.add_pipe(factory, config=config)
    nlp.config["initialize"]["components"] = initialize or {}
    optimizer = nlp.initialize(lambda: examples_of(nlp, sentences, given))
    optimizer.learn_rate = 0.01
    examples = examples_of(nlp, sentences, given)
    for _ in range(epochs):
        for batch in minibatch(examples, 5):
            nlp.update(batch, sgd=optimizer)
    return nlp


def output(nlp, sentences, given):
    docs = nlp.pipe(example.predicted for example in examples_of(nlp, sentences, given))
    layers = ["TAG", "POS", "LEMMA", "HEAD", "DEP"]
    return [(doc.to_array(layers).tolist(), read_frames(doc)) for doc in docs]


def assert_survives_saving(nlp, sentences, given, folder):
    nlp.to_disk(folder)
    from_bytes = spacy.util.load_model_from_config(nlp.config).from_bytes(nlp.to_bytes())
    expected = output(nlp, sentences, given)
    assert output(spacy.load(folder), sentences, given) == expected
    assert output(from_bytes, sentences, given) == expected
