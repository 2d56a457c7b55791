"""Write the sentences for the teacher of names: mostly those with a capital that is still rare."""

import random
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

import typer
from spacy.tokens import Doc, Span

import spacy_srl_ner
from spacy_srl_ner.formats.corpora.corpus import input_doc, read_docs
from spacy_srl_ner.learning.checkpoint import replacing

from ..distil.sources import paragraphs
from ..distil.texts import source_docs, write_files

# The most words from each source. The first are most like what users bring.
_QUOTAS = {
    "news": 230_000,
    "wikinews": 150_000,
    "examples": 170_000,
    "wikipedia": 170_000,
    "government": 70_000,
    "nonfiction": 60_000,
    "travel": 80_000,
    "speeches": 30_000,
    "short": 25_000,
    "fiction": 25_000,
    "science": 20_000,
}
_ENOUGH = 6  # sentences with a word, after which it is no reason to take another
_OTHERS = 0.03  # the share of the other sentences that is taken


class Chooser:
    def __init__(self, treebank: Iterable[Doc], rng: random.Random):
        self._common = {token.text for doc in treebank for token in doc if token.pos_ != "PROPN"}
        self._seen: Counter[str] = Counter()
        self._rng = rng

    def choose(self, docs: Iterable[Doc], n_words: int) -> Iterator[Doc]:
        for sentence in (sentence for doc in docs for sentence in doc.sents):
            capitals = self._capitals(sentence)
            if any(self._seen[word] < _ENOUGH for word in capitals) or self._rng.random() < _OTHERS:
                self._seen.update(capitals)
                yield sentence.as_doc()
                if (n_words := n_words - len(sentence)) <= 0:
                    return

    def _capitals(self, sentence: Span) -> set[str]:
        first, *rest = (token.text for token in sentence)
        words = rest if first.lower() in self._common else [first, *rest]
        return {word for word in words if word[0].isupper()}


def main(corpora: Path, data: Path, output: Path) -> None:
    """Writes prose/, and gold/: EWT with the gaps in its names. An existing OUTPUT is kept."""
    if output.exists():
        return
    nlp, rng = spacy_srl_ner.load("srl"), random.Random(0)
    treebank = list(read_docs(data / "names" / "ewt.spacy", nlp.vocab))
    chooser, chosen = Chooser(treebank, rng), list[Doc]()
    for source, quota in _QUOTAS.items():
        docs: Iterable[Doc]
        if source == "examples":  # of the frame files, which are largely financial news
            examples = list(read_docs(data / "examples" / "train.spacy", nlp.vocab))
            docs = (input_doc(doc, ["sents"]) for doc in rng.sample(examples, len(examples)))
        else:
            docs = source_docs(nlp, paragraphs(corpora, source, rng))
        chosen += (found := list(chooser.choose(docs, quota)))
        print(f"{source}: {sum(map(len, found))} words", flush=True)
    gold = [sentence.as_doc() for doc in treebank for sentence in doc.sents]
    with replacing(output) as folder:
        for name, sentences in {"prose": chosen, "gold": gold}.items():
            write_files(rng.sample(sentences, len(sentences)), folder / name)


if __name__ == "__main__":
    typer.run(main)
