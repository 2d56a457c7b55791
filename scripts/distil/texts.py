"""Write the Docs that the teacher labels: words and sentences as the models read them."""

import random
from collections.abc import Iterator
from pathlib import Path

import typer
from spacy.language import Language
from spacy.tokens import Doc
from spacy.util import minibatch

import spacy_srl_ner
from spacy_srl_ner.formats.corpora.corpus import read_docs, write_docs
from spacy_srl_ner.learning.batching import chunks

from .patterns import pattern_docs
from .sources import QUOTAS, paragraphs

_FILE_WORDS = 25_000
_LONGEST_SENTENCE = 60  # longer ones are mostly tables and lists of references
_PATTERN_SENTENCES = 2400
_LONGEST_DOC = 200


def _usable_parts(doc: Doc) -> Iterator[Doc]:
    """The paragraph in runs of whole sentences, without those that are too long or no prose."""
    sentences = list(doc.sents)
    kept = [s for s in sentences if len(s) <= _LONGEST_SENTENCE and _is_prose(s.text)]
    if len(kept) == len(sentences) and len(doc) <= _LONGEST_DOC:
        yield doc
        return
    runs: list[list[int]] = []
    for sentence in kept:
        if runs and runs[-1][1] == sentence.start and sentence.end - runs[-1][0] <= _LONGEST_DOC:
            runs[-1][1] = sentence.end
        else:
            runs.append([sentence.start, sentence.end])
    array = doc.to_array(["SENT_START", "SPACY"])
    yield from (doc[a:b].as_doc(array_head=["SENT_START", "SPACY"], array=array) for a, b in runs)


def _is_prose(text: str) -> bool:
    return " " in text and 2 * sum(map(str.isalpha, text)) > len(text)


def source_docs(nlp: Language, texts: list[str], quota: int) -> list[Doc]:
    tagger = nlp.get_pipe("srl").bundle.part("chain_tagger")
    found: list[Doc] = []
    for batch in minibatch(dict.fromkeys(filter(None, map(str.strip, texts))), 200):
        docs = tagger.word_docs(list(map(nlp.make_doc, batch)))
        parts = [part for doc in docs if len(doc) for part in _usable_parts(doc)]
        found += parts
        if (quota := quota - sum(map(len, parts))) <= 0:
            break
    return found


def _write_files(docs: list[Doc], folder: Path, prefix: str = "") -> None:
    for number, some in enumerate(chunks(docs, len, _FILE_WORDS, _FILE_WORDS)):
        write_docs(folder / f"{prefix}{number:03}.spacy", some)


def main(weights: str, corpora: Path, data: Path, output: Path) -> None:
    """Writes prose/, which has no labels; partial/, which has some frames; and gold/.

    WEIGHTS is a bundle whose splitter finds the sentences."""
    nlp, rng, docs = spacy_srl_ner.load(f"srl:{weights}"), random.Random(0), []
    for source, quota in QUOTAS.items():
        found = source_docs(nlp, paragraphs(corpora, source, rng), quota)
        print(f"{source}: {sum(map(len, found))} words", flush=True)
        docs += found
    rng.shuffle(docs)
    _write_files(docs, output / "prose")
    partial = [data / name / "train.spacy" for name in ("examples", "masc")]
    for folder, files in {
        "partial": partial,
        "gold": [data / "roles/train/ewt_gold.spacy"],
    }.items():
        docs = [doc for file in files for doc in read_docs(file, nlp.vocab)]
        rng.shuffle(docs)
        _write_files(docs, output / folder)
    patterned = list(pattern_docs(nlp, _PATTERN_SENTENCES, random.Random(0)))
    _write_files(patterned, output / "partial", "patterns-")


if __name__ == "__main__":
    typer.run(main)
