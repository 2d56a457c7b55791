"""Write altered copies of labelled Docs: other capitals, short sentences, headlines, rare words."""

import random
from collections.abc import Callable, Iterator
from pathlib import Path

import spacy
import typer
from spacy.util import minibatch

from spacy_srl_ner.formats.corpora.corpus import read_docs, write_docs

from .clauses import add_stop, clause_heads, cut_clause, to_present, without_articles
from .edits import Labelled, every_initial, make_doc, title_case
from .substitutes import Substitutes

_CASES: list[Callable[[str], str]] = [str.upper, title_case, every_initial, str.lower, str.lower]
_FILES_AT_ONCE = 12  # these lend each other their rare words
_RECASED_PARAGRAPHS, _MISCASED_PARAGRAPHS = 0.04, 0.06
_MISCASED_WORDS = 0.2


def miscase(sentence: Labelled, rng: random.Random) -> None:
    """The slips that are left once the usual case of a headline's words has been restored."""
    for word in sentence.words[1:]:
        if word.pos in ("PROPN", "NOUN", "ADJ") and rng.random() < _MISCASED_WORDS:
            word.text = word.text.capitalize() if word.text.islower() else word.text.lower()


def short_sentences(
    sentence: Labelled, substitutes: Substitutes, rng: random.Random
) -> Iterator[Labelled]:
    for head in clause_heads(sentence):
        if not (clause := cut_clause(sentence, head, rng)):
            continue
        if rng.random() < 0.4:
            substitutes.name_subject(clause, rng)
        # A clause about "it" or "they" is easy, and common enough as it is.
        if clause.words[0].pos == "PRON" and rng.random() < 0.7:
            continue
        is_headline = rng.random() < 0.3
        if rng.random() < 0.3:
            substitutes.swap_nouns(clause, rng)
        if rng.random() < 0.4:
            substitutes.swap_verb(clause, rng)
        if (draw := rng.random()) < 0.12:
            substitutes.add_verbs(clause, rng)
        elif draw < 0.15:
            substitutes.repeat_verb(clause, rng)
        elif draw < 0.19:
            substitutes.add_speaker(clause, rng)
        elif is_headline or rng.random() < 0.1:
            to_present(clause)
        if is_headline:
            clause = without_articles(clause)
        if rng.random() < (0.15 if is_headline else 0.8):
            add_stop(clause)
        if rng.random() < (0.25 if is_headline else 0.06):
            clause.recase(case := rng.choice(_CASES))
            if case is str.lower:
                yield clause
                continue
        elif rng.random() < 0.1:
            miscase(clause, rng)
        clause.capitalise()
        yield clause


def altered(paragraphs: list[list[Labelled]], rng: random.Random) -> Iterator[list[Labelled]]:
    """A short sentence stands alone, so that it teaches the splitter no boundary without a stop."""
    substitutes = Substitutes(sentence for paragraph in paragraphs for sentence in paragraph)
    for paragraph in paragraphs:
        for sentence in paragraph:
            yield from ([short] for short in short_sentences(sentence, substitutes, rng))
    for paragraph in paragraphs:
        if (draw := rng.random()) < _RECASED_PARAGRAPHS:
            case = rng.choice(_CASES)
            for sentence in paragraph:
                sentence.recase(case)
            yield paragraph
        elif draw < _RECASED_PARAGRAPHS + _MISCASED_PARAGRAPHS:
            for sentence in paragraph:
                miscase(sentence, rng)
            yield paragraph


def main(sources: list[Path], output: Path) -> None:
    """SOURCES are .spacy files or folders. Finished files of OUTPUT are kept."""
    vocab = spacy.blank("en").vocab
    files = [f for s in sources for f in (sorted(s.glob("*.spacy")) if s.is_dir() else [s])]
    for group in minibatch(files, _FILES_AT_ONCE):
        target = output / f"{group[0].parent.name}-{group[0].stem}.spacy"
        if target.exists():
            continue
        docs = (doc for file in group for doc in read_docs(file, vocab))
        paragraphs = [[Labelled.of(sentence) for sentence in doc.sents] for doc in docs]
        rng = random.Random(target.stem)
        copies = [make_doc(vocab, sentences) for sentences in altered(paragraphs, rng)]
        rng.shuffle(copies)
        write_docs(target, copies)
        print(f"{target}: {len(copies)} Docs, {sum(map(len, copies))} words", flush=True)


if __name__ == "__main__":
    typer.run(main)
