"""Score quotations against GUM's attribution relations (Zeldes 2017), from raw text.

A relation is found if a quotation's content overlaps the unit that is reported, and its speaker is
right if that overlaps the source. GUM also marks thought ("I guess"), which we leave out by design,
so the relations whose cue is a verb of saying are counted apart.
"""

import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import conllu
import typer
from spacy.tokens import Doc

from spacy_srl_ner import load
from spacy_srl_ner.quotations import find_rows
from spacy_srl_ner.statements.en import SENSES, WORDS

from ..tables import table

_RELATION = re.compile(r"attribution-positive:\d+->(\d+):\d+:([^;]*)")
_UNIT = re.compile(r"[\w-]+:(\d+)")
_SAYING = {sense.partition(".")[0] for sense in SENSES["saying"]} | {"accord"}
_SAYING -= WORDS["showing"] | WORDS["believing"] | WORDS["hedging"]
Range = tuple[int, int]


class Attribution(NamedTuple):
    content: Range
    source: Range
    is_speech: bool


def read_document(file: Path) -> tuple[str, list[Attribution]]:
    places: list[Range] = []
    text, lemmas, firsts, relations = "", [], {}, []
    for sentence in conllu.parse(file.read_text("utf-8")):
        text += "\n\n" * bool(text and "newpar" in sentence.metadata)
        glued, is_tight = range(0), False
        for token in sentence:
            misc = token["misc"] or {}
            if isinstance(token["id"], tuple):
                if token["id"][1] == "-":
                    glued, is_tight = (
                        range(token["id"][0], token["id"][2] + 1),
                        "SpaceAfter" in misc,
                    )
                continue
            if discourse := misc.get("Discourse"):
                firsts[int(_UNIT.findall(discourse)[0])] = len(places)
                relations += _RELATION.findall(discourse)
            places.append((len(text), len(text) + len(token["form"])))
            lemmas.append(token["lemma"])
            is_glued = token["id"] in glued and (is_tight or token["id"] < glued[-1])
            text += token["form"] + " " * (not is_glued and "SpaceAfter" not in misc)
    found = []
    for unit, signals in relations:
        source, cue = (_words(signals, name) for name in ("sem-atsrc", "lex-indwd"))
        first, stop = firsts[int(unit)], firsts.get(int(unit) + 1, len(places))
        if source:
            content, named = (
                (places[first][0], places[stop - 1][1]),
                (places[source[0]][0], places[source[-1]][1]),
            )
            found.append(Attribution(content, named, any(lemmas[word] in _SAYING for word in cue)))
    return text, found


def _words(signals: str, name: str) -> list[int]:
    signal = re.search(rf"{name}-([\d,-]+)", signals)
    return [int(number) - 1 for number in re.findall(r"\d+", signal[1])] if signal else []


def tally(doc: Doc, gold: list[Attribution]) -> Counter[str]:
    rows = find_rows(doc)
    counts, matched = Counter(ours=len(rows)), set()
    for content, source, is_speech in gold:
        own = [i for i, row in enumerate(rows) if any(_overlap(p, content) for p in row["pieces"])]
        speakers = [
            (rows[i]["speaker_start"], rows[i]["speaker_end"]) for i in own if rows[i]["speaker"]
        ]
        matched.update(own)
        for group in ("all", "speech")[: 1 + is_speech]:
            is_right = any(_overlap(speaker, source) for speaker in speakers)
            counts.update({group: 1, f"{group} found": bool(own), f"{group} right": is_right})
    return counts + Counter(matched=len(matched))


def _overlap(one: Range, other: Range) -> bool:
    return one[0] < other[1] and other[0] < one[1]


def main(corpora: Path, split: str = "dev") -> None:
    files = sorted(corpora.glob(f"coreference/*/gum/{split}/*.conllu"))
    nlp, documents = load("srl"), map(read_document, files)
    counts = sum((tally(nlp(text), gold) for text, gold in documents), Counter[str]())
    shares = [
        (f"{group} {what}", group) for group in ("speech", "all") for what in ("found", "right")
    ]
    rows = (
        [f"GUM {split}, {part}", str(counts[of]), f"{100 * counts[part] / counts[of]:.1f}"]
        for part, of in [*shares, ("matched", "ours")]
    )
    print(table(["", "of", "%"], rows, "quotations"))


if __name__ == "__main__":
    typer.run(main)
