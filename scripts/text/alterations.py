"""Alter clean sentences as PDFs, pages and papers do, and count the frames that change."""

import random
import re
import textwrap
from collections.abc import Callable, Sequence
from pathlib import Path

import spacy
import typer
from spacy.language import Language
from spacy.tokens import Doc, Span

import spacy_srl_ner
from spacy_srl_ner.formats.corpora.corpus import read_docs

from ..tables import table
from .spacing import natural_text

# The text, as parts to put in at some places, and as characters to replace.
Changes = dict[int, tuple[str, str | None]]
Alteration = Callable[[str, random.Random], Changes]

_WORD = re.compile(r"(?<![^\s])[A-Za-z]{2,}(?=[\s.,;:!?]|\Z)")
_LONG_WORD = re.compile(r"(?<![^\s])[a-z]{6,}(?=[\s.,;:!?]|\Z)")


def _around(opening: str, closing: str) -> Alteration:
    def alter(text: str, rng: random.Random) -> Changes:
        start, end = rng.choice(list(_WORD.finditer(text))).span()
        return {start: (opening, None), end: (closing, None)}

    return alter


def _inside(mark: str) -> Alteration:
    def alter(text: str, rng: random.Random) -> Changes:
        start, end = rng.choice(list(_LONG_WORD.finditer(text))).span()
        return {rng.randrange(start + 2, end - 2): (mark, None)}

    return alter


def _wrapped(text: str, rng: random.Random) -> Changes:
    lines = textwrap.fill(
        text, rng.randrange(30, 72), break_long_words=False, break_on_hyphens=False
    )
    return {i: ("", "\n") for i, character in enumerate(lines) if character == "\n"}


ALTERATIONS: dict[str, Alteration] = {
    "one `**bold**` word": _around("**", "**"),
    "one `<i>` word": _around("<i>", "</i>"),
    "one link": _around("[", "](https://example.org/a 'A page')"),
    "one line-end hyphen": _inside("-\n"),
    "the same, with the lines joined": _inside("- "),
    "a citation after the stop": lambda text, rng: {len(text): (f"[{rng.randrange(1, 99)}]", None)},
    "one soft hyphen": _inside("\u00ad"),
    "a byte-order mark": lambda *_: {0: ("\ufeff", None)},
    "a bullet": lambda _, rng: {0: (rng.choice(["• ", "- ", "* ", "▪ "]), None)},
    "no-break spaces": lambda text, rng: {
        i: ("", "\u00a0") for i, c in enumerate(text) if c == " " and rng.random() < 0.4
    },
    "hard wrapping": _wrapped,
}


def is_usable(text: str) -> bool:
    """Whether every alteration can be made to the sentence."""
    return text.endswith(".") and text[0].isalpha() and bool(_LONG_WORD.search(text))


def _applied(text: str, changes: Changes) -> tuple[str, list[int | None]]:
    """The altered text, and the place of each of its characters in the clean one."""
    parts: list[str] = []
    origins: list[int | None] = []
    for i in range(len(text) + 1):
        added, replacement = changes.get(i, ("", None))
        own = replacement or text[i : i + 1]
        parts += [added, own]
        origins += [None] * len(added) + [i] * len(own)
    return "".join(parts), origins


def _frames(doc: Doc, origins: Sequence[int | None]) -> set[tuple]:
    def extent(*spans: Span) -> tuple[int, ...]:
        places = (origins[i] for span in spans for i in range(span.start_char, span.end_char))
        kept = [place for place in places if place is not None]
        return (min(kept), max(kept)) if kept else ()

    return {
        (
            frame.sense,
            extent(*(doc[t.i : t.i + 1] for t in (frame.predicate, *frame.particles))),
            *((argument.role, extent(argument.span)) for argument in frame.arguments),
        )
        for frame in doc._.frames
    }


def share_changed(nlp: Language, texts: Sequence[str], alter: Alteration, seed: int = 0) -> float:
    """Of the frames of the clean texts: those lost, or with another sense, role or span."""
    rng = random.Random(seed)
    altered, origins = zip(*(_applied(text, alter(text, rng)) for text in texts), strict=True)
    before = [_frames(doc, range(len(doc.text))) for doc in nlp.pipe(texts)]
    after = map(_frames, nlp.pipe(altered), origins)
    return sum(len(a - b) for a, b in zip(before, after, strict=True)) / sum(map(len, before))


def main(gold: Path, host: str = "en_core_web_sm", weights: str = "fast") -> None:
    """GOLD is a DocBin whose sentences are altered."""
    pipelines = {
        'load("srl")': spacy_srl_ner.load(f"srl:{weights}"),
        'spacy.blank("en")': spacy.blank("en"),
        "after en_core_web_sm": spacy.load(host),
    }
    for nlp in list(pipelines.values())[1:]:
        nlp.add_pipe("srl", config={"weights": weights})
    sentences = (s for doc in read_docs(gold, spacy.blank("en").vocab) for s in doc.sents)
    texts = list(filter(is_usable, (natural_text([t.text for t in s]) for s in sentences)))
    rows = (
        [name, *(f"{100 * share_changed(nlp, texts, alter):.1f}" for nlp in pipelines.values())]
        for name, alter in ALTERATIONS.items()
    )
    print(table([f"{len(texts)} sentences", *pipelines], rows, "real-text"))


if __name__ == "__main__":
    typer.run(main)
