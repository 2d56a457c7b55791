"""Score quotations on 200 from the news of the prose corpus, which are model-labelled.

They were drawn at random from the double opening marks before five words or more, in articles that
were not in view when the rules were written. Titles, slogans and those with no clear speaker were
passed over. A line of news.tsv has an article, the characters of each paragraph of the quotation,
and where some mentions of its speaker start. Sixteen of those were added after the first run, where
the rules had chosen another mention of the same person.
"""

import json
from collections import Counter
from pathlib import Path

import typer
from spacy.language import Language

from spacy_srl_ner import load
from spacy_srl_ner.quotations.finding import find_reports
from spacy_srl_ner.statements.sides import speaker_at

from ..tables import table

LABELS = Path(__file__).with_suffix(".tsv")


def scores(nlp: Language, corpora: Path) -> Counter[str]:
    labels = [line.split("\t") for line in LABELS.read_text("utf-8").splitlines()]
    lines = (corpora / "prose/news.jsonl").read_text("utf-8").splitlines()
    texts = {record["id"]: record["text"] for record in map(json.loads, lines)}
    names = list(dict.fromkeys(name for name, _, _ in labels))
    docs = zip(names, nlp.pipe(map(texts.__getitem__, names)), strict=True)
    found = {name: find_reports(doc, quoted_only=True)[1] for name, doc in docs}
    counts = Counter(quotations=len(labels))
    for name, ranges, mentions in labels:
        pieces = [tuple(map(int, piece.split("-"))) for piece in ranges.split()]
        for report in found[name]:
            if any(start <= pieces[0][0] < end for start, end in report.quoted):
                own = {_stripped(texts[name], *piece) for piece in report.quoted}
                speaker = report.speaker and speaker_at(*report.speaker)
                is_whole = own.issuperset(pieces)
                is_right = bool(
                    speaker
                    and any(speaker.start <= int(at) < speaker.end for at in mentions.split())
                )
                counts.update(
                    {"whole": is_whole, "speaker right": is_right, "both": is_whole and is_right}
                )
                break
    return counts


def _stripped(text: str, start: int, end: int) -> tuple[int, ...]:
    return end - len(text[start:end].lstrip()), start + len(text[start:end].rstrip())


def main(corpora: Path) -> None:
    counts = scores(load("srl"), corpora)
    total = counts.pop("quotations")
    rows = ([f"news, {key}", str(total), f"{100 * n / total:.1f}"] for key, n in counts.items())
    print(table(["", "of", "%"], rows, "quotations"))


if __name__ == "__main__":
    typer.run(main)
