"""A made-up corpus with types of its own, and the weights that the command learns from it."""

import random

import pytest
import spacy

from ..linking.conftest import command

DRUGS = [f"{stem}{end}" for stem in ("zor", "vel", "tam", "quin") for end in ("atinib", "omycin")]
GENES = [f"{stem}{number}" for stem in ("KRX", "PLM") for number in range(1, 5)]
SENTENCES = {
    "DRUG blocks GENE .": "Blocks",
    "GENE is blocked by DRUG .": "Blocks",
    "GENE degrades DRUG .": "Degrades",
    "We measured DRUG and GENE .": None,
}


def abstract(name, sentences):
    """As PubTator, from (template, drug, gene). A name's identifier is its upper case."""
    words, mentions, relations = [], [], []
    for template, drug, gene in sentences:
        for word in template.split():
            if own := {"DRUG": (drug, "chemical"), "GENE": (gene, "gene")}.get(word):
                start, word = len(" ".join([*words, ""])), own[0]
                mentions.append(f"{start}\t{start + len(word)}\t{word}\t{own[1]}\t{word.upper()}")
            words.append(word)
        if label := SENTENCES[template]:
            subject, ids = drug.upper() if label == "Blocks" else gene, f"{drug.upper()}\t{gene}"
            relations += [f"{label}\t{ids}", f"{ids}\tSubject:{subject}"]
    lines = [f"{name}\t{line}\n" for line in (*mentions, *relations)]
    return f"{name}|t|{' '.join(words)}\n{name}|a|\n{''.join(lines)}\n"


def corpus(file, size, seed):
    rng = random.Random(seed)

    def sentences():
        templates = rng.choices([*SENTENCES], k=3)
        return zip(templates, rng.sample(DRUGS, 3), rng.sample(GENES, 3), strict=True)

    file.write_text("".join(abstract(number, sentences()) for number in range(1, size + 1)))
    return file


@pytest.fixture(scope="session")
def dev(tmp_path_factory):
    return corpus(tmp_path_factory.mktemp("dev") / "dev.pubtator", 12, 1)


@pytest.fixture(scope="session")
def weights(tmp_path_factory, dev):
    folder, train = tmp_path_factory.mktemp("weights"), corpus(dev.with_name("train.txt"), 40, 0)
    command("train", train, "--dev", dev, "--task", "relations", "--from-scratch", "-o", folder)
    return folder


def pipeline(weights, **config):
    nlp = spacy.blank("en")
    nlp.add_pipe("srl")
    nlp.add_pipe("bio_relations", config={"weights": str(weights), **config})
    return nlp


@pytest.fixture(scope="session")
def nlp(weights):
    return pipeline(weights)


def marked(nlp, text):
    doc = nlp.make_doc(text)
    labels = dict.fromkeys(DRUGS, "chemical") | dict.fromkeys(GENES, "gene")
    doc.spans["bio"] = [
        spacy.tokens.Span(doc, token.i, token.i + 1, label, kb_id=token.text.upper())
        for token in doc
        if (label := labels.get(token.text))
    ]
    return doc
