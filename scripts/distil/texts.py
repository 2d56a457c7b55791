"""Write the Docs to be labelled: words and sentences as the models read them."""

import random
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

import typer
from spacy.language import Language
from spacy.tokens import Doc
from spacy.util import minibatch

import spacy_srl_ner
from spacy_srl_ner.formats.corpora.corpus import read_docs, write_docs
from spacy_srl_ner.learning.batching import chunks
from spacy_srl_ner.learning.checkpoint import replacing

from .patterns import pattern_docs
from .sources import NAMED_QUOTAS, QUOTAS, Quota, paragraphs

_FILE_WORDS = 25_000
_LONGEST_SENTENCE = 60  # longer ones are mostly tables and lists of references
_PATTERN_SENTENCES = 6000
_LONGEST_DOC = 200
# The treebank has these too seldom, and the teacher learns them from the patterns.
_RARE = re.compile(
    r"\b(whose|rais(e|es|ed|ing)|call\w* (up)?on|no (more|less) than|and \w+ continue to)\b"
    r"|\w, [\w. ]{2,30} (said|says), [a-z]"
)


def has_rare_construction(text: str) -> bool:
    return bool(_RARE.search(text))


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


def source_docs(nlp: Language, texts: list[str]) -> Iterator[Doc]:
    tagger = nlp.get_pipe("srl").bundle.part("chain_tagger")
    for batch in minibatch(dict.fromkeys(filter(None, map(str.strip, texts))), 200):
        docs = tagger.word_docs(list(map(nlp.make_doc, batch)))
        yield from (part for doc in docs if len(doc) for part in _usable_parts(doc))


def share_out(docs: Iterable[Doc], quota: Quota) -> tuple[list[Doc], list[Doc]]:
    """The Docs that are stressed, and the rest."""
    first: list[Doc] = []
    second: list[Doc] = []
    words = 0
    for doc in docs:
        if words >= quota.stressed + quota.rest:
            break
        if words < quota.stressed:
            first.append(doc)
        elif not has_rare_construction(doc.text):
            second.append(doc)
        else:
            for sentence in doc.sents:
                (first if has_rare_construction(sentence.text) else second).append(
                    sentence.as_doc()
                )
        words += len(doc)
    return first, second


def write_files(docs: list[Doc], folder: Path) -> None:
    for number, some in enumerate(chunks(docs, len, _FILE_WORDS, _FILE_WORDS)):
        write_docs(folder / f"{number:03}.spacy", some)


def write_texts(weights: str, corpora: Path, data: Path, output: Path) -> None:
    """Writes prose/ and more/, with some names; partial/ and patterns/, with some frames; gold/."""
    nlp, rng = spacy_srl_ner.load(f"srl:{weights}"), random.Random(0)
    shares: dict[str, list[Doc]] = {"prose": [], "more": []}
    for source, quota in (QUOTAS | NAMED_QUOTAS).items():
        if source in QUOTAS:
            found = share_out(source_docs(nlp, paragraphs(corpora, source, rng)), quota)
        else:
            docs = list(read_docs(data / "names" / "train" / f"{source}.spacy", nlp.vocab))
            found = share_out(rng.sample(docs, len(docs)), quota)
        for share, docs in zip(shares.values(), found, strict=True):
            share += docs
        print(f"{source}: {[sum(map(len, docs)) for docs in found]} words", flush=True)
    for folder, docs in shares.items():
        rng.shuffle(docs)
        write_files(docs, output / folder)
    partial = [data / name / "train.spacy" for name in ("examples", "masc")]
    for folder, files in {
        "partial": partial,
        "gold": [data / "names" / "ewt.spacy"],
    }.items():
        docs = [doc for file in files for doc in read_docs(file, nlp.vocab)]
        rng.shuffle(docs)
        write_files(docs, output / folder)
    patterned = list(pattern_docs(nlp, _PATTERN_SENTENCES, random.Random(0)))
    write_files(patterned, output / "patterns")


def main(weights: str, corpora: Path, data: Path, output: Path) -> None:
    """WEIGHTS is a bundle whose splitter finds the sentences. An OUTPUT that is there is kept."""
    if not output.exists():
        with replacing(output) as folder:
            write_texts(weights, corpora, data, folder)


if __name__ == "__main__":
    typer.run(main)
