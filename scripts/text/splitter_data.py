"""Write Docs that have only sentences, for `ChainTagger.fit_splitter`: paragraphs of EWT, abstracts
of GENIA, and the frame files' examples, which are mostly news, strung into paragraphs."""

import random
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from pathlib import Path

import numpy as np
import spacy
import typer
from spacy.attrs import IDX, SENT_START
from spacy.language import Language
from spacy.tokens import Doc, DocBin

from spacy_srl_ner.formats.corpora.corpus import read_docs
from spacy_srl_ner.formats.corpora.genia import read_genia_terms
from spacy_srl_ner.text.tokenizer import make_tokenizer

from .spacing import natural_text

_WHOLE_SENTENCE = re.compile(r"\"?[A-Z][^*\[\]]{20,}[.?!]\"?")  # a star or bracket marks a trace
_STOPS = {".", "?", "!", "...", "!!"}
_PARAGRAPH = 5  # sentences
_HELD_OUT = 10  # one abstract in so many is for dev


def with_sentences(nlp: Language, text: str, starts: Sequence[int]) -> Doc:
    doc = nlp.make_doc(text)
    marks = np.where(np.isin(doc.to_array(IDX), starts), 1, -1)
    return doc.from_array([SENT_START], marks.view(np.uint64))


def strung(examples: Iterable[list[str]]) -> Iterator[tuple[str, list[int]]]:
    """Paragraphs of those examples that are one whole sentence, and where the sentences start."""
    sentences = (natural_text(words) for words in examples if _STOPS.isdisjoint(words[:-2]))
    whole = sorted(set(filter(_WHOLE_SENTENCE.fullmatch, sentences)))
    random.Random(0).shuffle(whole)
    for first in range(0, len(whole), _PARAGRAPH):
        some = whole[first : first + _PARAGRAPH]
        yield " ".join(some), [0, *accumulate(len(sentence) + 1 for sentence in some)]


def main(data: Path, corpora: Path, output: Path) -> None:
    """Writes train.spacy, and dev-web.spacy, dev-science.spacy and dev-news.spacy."""
    plain, ours = spacy.blank("en"), spacy.blank("en")
    ours.tokenizer = make_tokenizer(ours)
    abstracts = list(read_genia_terms(corpora / "genia" / "GENIAcorpus3.02.xml"))
    output.mkdir(parents=True, exist_ok=True)
    for split in ("train", "dev"):
        ewt = list(read_docs(data / "ewt" / f"{split}.spacy", ours.vocab))
        examples = read_docs(data / "examples" / f"{split}.spacy", ours.vocab)
        texts = {
            "web": [(doc.text, [sentence.start_char for sentence in doc.sents]) for doc in ewt],
            "science": [
                (abstract.text, abstract.sentence_starts)
                for i, abstract in enumerate(abstracts)
                if (i % _HELD_OUT == 0) == (split == "dev")
            ],
            "news": list(strung([token.text for token in doc] for doc in examples)),
        }
        if split == "dev":
            files = {f"dev-{k}": [with_sentences(ours, *t) for t in v] for k, v in texts.items()}
        else:
            # The splitter must serve either tokenizer, and gold tokens too.
            every = [text for some in texts.values() for text in some]
            tokenised = [with_sentences((ours, plain)[i % 2], *t) for i, t in enumerate(every)]
            files = {"train": ewt + tokenised}
        for name, docs in files.items():
            DocBin(["ORTH", "SENT_START"], docs=docs).to_disk(output / f"{name}.spacy")
            print(f"{name}: {len(docs)} Docs, {sum(map(len, docs))} tokens")


if __name__ == "__main__":
    typer.run(main)
