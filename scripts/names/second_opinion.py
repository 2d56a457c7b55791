"""Mark the names of a treebank where a model of news names and the gold tags agree.

Universal NER's own labels of EWT's training part are not to be had, and no other corpus is like it.
"""

from pathlib import Path

import torch
import typer
from spacy.tokens import Doc, Span
from spacy.util import minibatch
from spacy.vocab import Vocab
from transformers import AutoModelForTokenClassification, AutoTokenizer

from spacy_srl_ner.formats.corpora.corpus import read_docs, write_docs

from ..distil import int8
from ..pretrained import NEWS_NAMES
from .marked import LOC, ORG, PERSON, UNKNOWN, Name, mark_names, unknown_capitals
from .tagged import spans_of

_CLASSES = {"PER": PERSON, "ORG": ORG, "LOC": LOC}
_SURE = 0.9
_BATCH_SIZE = 24


def _is_proper(sentence: Span) -> list[bool]:
    return [token.tag_.startswith("NNP") for token in sentence]


def agreed_names(sentence: Span, tags: list[str], scores: list[float]) -> list[Name]:
    """The sure names that hold a proper noun. Other proper nouns are unknown, unless the model is
    sure that one with a capital is no name."""
    words, is_proper, spans = [token.text for token in sentence], _is_proper(sentence), []
    for own, start, end in spans_of(tags):
        is_sure = min(scores[start:end]) >= _SURE
        if own in _CLASSES:
            is_agreed = is_sure and any(is_proper[start:end])
            spans.append((_CLASSES[own] if is_agreed else UNKNOWN, start, end))
        elif any(is_proper[start:end]):
            spans.append((UNKNOWN, start, end))
    is_open = [
        proper and not (score >= _SURE and word.istitle())
        for word, proper, score in zip(words, is_proper, scores, strict=True)
    ]
    return spans + unknown_capitals(words, spans, is_open)


def main(treebank: Path, output: Path) -> None:
    model = NEWS_NAMES.folder()
    tokenizer = AutoTokenizer.from_pretrained(model)
    network = AutoModelForTokenClassification.from_pretrained(model).eval().requires_grad_(False)
    int8.use_if_faster(network.base_model.encoder)
    docs = list(read_docs(treebank, Vocab()))
    names: dict[Doc, list[Name]] = {doc: [] for doc in docs}
    sentences = sorted((s for doc in docs for s in doc.sents if any(_is_proper(s))), key=len)
    for batch in minibatch(sentences, _BATCH_SIZE):
        # The model knows names by their capitals, which web text often leaves out.
        words = [
            [t.text.title() if t.pos_ == "PROPN" and t.is_lower else t.text[:24] for t in sentence]
            for sentence in batch
        ]
        inputs = tokenizer(words, is_split_into_words=True, padding=True, return_tensors="pt")
        with torch.no_grad():
            scores, labels = network(**inputs).logits.softmax(dim=2).max(dim=2)
        for i, sentence in enumerate(batch):
            owners = inputs.word_ids(i)
            firsts = [owners.index(w) if w in owners else 0 for w in range(len(sentence))]
            tags = [network.config.id2label[label] for label in labels[i, firsts].tolist()]
            for label, start, end in agreed_names(sentence, tags, scores[i, firsts].tolist()):
                names[sentence.doc].append((label, sentence.start + start, sentence.start + end))
    write_docs(output, (mark_names(doc, names[doc]) for doc in docs))


if __name__ == "__main__":
    typer.run(main)
