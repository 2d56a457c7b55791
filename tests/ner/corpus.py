"""A tiny invented corpus. [words|label] is an entity, and {words} a term of another class."""

import re

import spacy
from spacy.tokens import Doc, Span
from spacy.training import Example
from spacy.util import fix_random_seed

SENTENCES = [
    "{ [ Zor-1 receptor |protein expression } rose in [ QX9 cells |cell-line .",
    "We cloned the [ mab gene |DNA and { olive oil } .",
    "[ Blip |protein binds the [ Zor-1 promoter |DNA in [ WK2 |cell-line .",
    "Nothing happened on that day .",
    "{ Rainfall } blocked [ tangle factor |protein ( [ TF |protein ) .",
    "Its { [ Zor-1 receptor |protein expression } fell .",
]
SMALL = {"model": {"bits": 16}}


def annotate(vocab, markup):
    words, entities, terms, opened = [], [], [], []
    for item in markup.split():
        if item in "[{":
            opened.append(len(words))
        elif item == "}":
            terms.append((opened.pop(), len(words), "other_name"))
        elif item.startswith("|"):
            entities.append((opened.pop(), len(words), item[1:]))
        else:
            words.append(item)
    tags = ["NN" if re.match(r"\w{4}|[A-Z]", word) else "X" for word in words]
    doc = Doc(vocab, words=words, tags=tags)
    doc.spans["bio"] = [Span(doc, *entity) for entity in entities]
    doc.spans["genia"] = [Span(doc, *term) for term in terms]
    return doc


def examples(nlp, sentences=SENTENCES):
    gold = [annotate(nlp.vocab, markup) for markup in sentences]
    return [Example(nlp.make_doc(doc.text), doc) for doc in gold]


def train(nlp, steps=30):
    fix_random_seed(0)
    optimizer = nlp.initialize(lambda: examples(nlp))
    for _ in range(steps):
        nlp.update(examples(nlp), sgd=optimizer)
    return nlp


def pipeline(boundary=None, labeler=None):
    nlp = spacy.blank("en")
    nlp.add_pipe("term_boundary", config={**SMALL, **(boundary or {})})
    nlp.add_pipe("term_labeler", config={**SMALL, **(labeler or {})})
    nlp.add_pipe("term_fst")
    return nlp


def listed(spans):
    return [(span.text, span.label_) for span in spans]


def with_confidence(nlp):
    docs = nlp.pipe(example.reference.text for example in examples(nlp))
    return [[(span.text, span.label_, span._.confidence) for span in doc.ents] for doc in docs]
