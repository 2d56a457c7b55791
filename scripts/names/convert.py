"""Write the corpora of names as DocBins: train/, the teacher's sample of it, dev and test/."""

import random
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import spacy
import typer

from spacy_srl_ner.formats.corpora.corpus import read_docs, write_docs
from spacy_srl_ner.formats.corpora.sentence import Sentence

from .marked import UNKNOWN, marked_doc
from .mentions import read_gum, read_litbank, titles_of
from .tagged import Corpora, as_marked, read_columns

# The words of each corpus that the teacher reads.
_SAMPLE = {
    "gum": 110_000,
    "re_docred": 50_000,
    "crossner": 45_000,
    "few_nerd": 45_000,
    "btc": 22_000,
    "wnut17": 18_000,
    "litbank": 18_000,
    "multiner": 6_000,
}
_LONGEST = 70
_IN_LOWER_CASE = 0.06  # of the sample, as web text has many names without capitals
# Each file with the columns of its words and tags.
_HELD_OUT = {
    "dev": ("uner-ewt/en_ewt-ud-dev.iob2", 1, 2),
    "test/uner_ewt": ("uner-ewt/en_ewt-ud-test.iob2", 1, 2),
    "test/uner_pud": ("evaluation-only/uner-pud/en_pud-ud-test.iob2", 1, 2),
    "test/wikigold": ("evaluation-only/wikigold/wikigold.conll.txt", 0, 1),
}


def capital_adjectives(words: Iterable[tuple[str, str]]) -> set[str]:
    """Of words with their tags, the adjectives that mostly have a capital."""
    pairs = Counter(words)
    counts = Counter(word.lower() for word, _ in pairs.elements())
    return {
        word
        for (word, tag), count in pairs.items()
        if tag == "JJ" and word.istitle() and 2 * count > counts[word.lower()]
    }


def _sample(sentences: list[Sentence], n_words: int, rng: random.Random) -> Iterable[Sentence]:
    """A sentence with neither a tree nor a name teaches little, so most are passed over."""
    for sentence in rng.sample(sentences, len(sentences)):
        has_name = any(label != UNKNOWN for label, _, _ in sentence.entities or ())
        if n_words > 0 and (sentence.heads or has_name or rng.random() < 0.15):
            n_words -= len(sentence.words)
            if rng.random() < _IN_LOWER_CASE:
                sentence = replace(sentence, words=[word.lower() for word in sentence.words])
            yield sentence


def main(corpora: Path, treebank: Path, output: Path) -> None:
    vocab, rng = spacy.blank("en").vocab, random.Random(0)
    mentions = corpora / "coreference" / "commercial"
    gum = list(read_gum(mentions / "gum" / "train"))
    tagged = [(token.text, token.tag_) for doc in read_docs(treebank, vocab) for token in doc]
    tagged += [pair for s in gum for pair in zip(s.words, s.tags or (), strict=True)]
    titles = titles_of(gum)
    readers = {
        "gum": lambda: gum,
        "litbank": lambda: read_litbank(mentions / "litbank" / "coref" / "tsv", titles),
        **Corpora(corpora / "names", capital_adjectives(tagged), titles).readers(),
    }
    sample: list[Sentence] = []
    for name, read in readers.items():
        sentences = [sentence for sentence in read() if len(sentence.words) <= _LONGEST]
        write_docs(output / "train" / f"{name}.spacy", (marked_doc(vocab, [s]) for s in sentences))
        sample += _sample(sentences, _SAMPLE[name], rng)
        labels = Counter(label for s in sentences for label, _, _ in s.entities or ())
        print(f"{name}: {sum(len(s.words) for s in sentences)} words, {dict(labels)}")
    write_docs(output / "teacher.spacy", (marked_doc(vocab, [s]) for s in sample))
    for name, (file, word, tag) in _HELD_OUT.items():
        documents = read_columns(corpora / "names" / file, word, tag)
        docs = (marked_doc(vocab, [as_marked(*each) for each in found]) for found in documents)
        write_docs(output / f"{name}.spacy", docs)


if __name__ == "__main__":
    typer.run(main)
