"""Score quotations and speakers on LitBank (Sims and Bamman 2020).

A speaker is right if its head lies in a mention of the gold speaker's chain. The files have no
paragraphs. The rules were written with the `dev` novels in view, which are every other one.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path

import typer
from spacy.language import Language
from spacy.tokens import Doc

from spacy_srl_ner import load
from spacy_srl_ner.quotations.finding import find_reports
from spacy_srl_ner.quotations.report import INDIRECT

from ..tables import table

_GLUED = {
    *".,;:?!)",
    "n't",
    "n’t",
    *(mark + end for mark in "'’" for end in ["s", "d", "ll", "m", "re", "ve"]),
}
Range = tuple[int, int]


def read_novel(
    nlp: Language, folder: Path, name: str
) -> tuple[Doc, list[tuple[Range, list[Range]]]]:
    """Each quotation's characters, with those of its speaker's mentions."""
    lines = (folder / "quotations/tsv" / f"{name}.txt").read_text("utf-8").splitlines()
    sentences = [line.split() for line in lines]
    words, firsts = sum(sentences, []), [0, *accumulate(map(len, sentences))]
    spaces = [following not in _GLUED for following in [*words[1:], ""]]
    doc = Doc(nlp.vocab, words, spaces, sent_starts=[i in firsts for i in range(len(words))])

    def place(cells: list[str]) -> Range:
        first, start, last, end = map(int, cells[2:6])
        span = doc[firsts[first] + start : firsts[last] + end + 1]
        return span.start_char, span.end_char

    rows = [
        *_rows(folder / "coref/tsv" / f"{name}.ann"),
        *_rows(folder / "quotations/tsv" / f"{name}.ann"),
    ]
    places = {row[1]: place(row) for row in rows if row[0] in ("MENTION", "QUOTE")}
    chain_of = {row[1]: row[2] for row in rows if row[0] == "COREF"}
    chain_of |= {row[1]: chain_of.get(row[2], "") for row in rows if row[0] == "APPOS"}
    return doc, [
        (places[row[1]], [places[key] for key, chain in chain_of.items() if chain == row[2]])
        for row in rows
        if row[0] == "ATTRIB" and row[1] in places
    ]


def _rows(file: Path) -> Iterator[list[str]]:
    return (line.split("\t") for line in file.read_text("utf-8").splitlines())


def tally(doc: Doc, gold: list[tuple[Range, list[Range]]]) -> Counter[str]:
    reports = [each for each in find_reports(doc, quoted_only=True)[1] if each.kind != INDIRECT]
    counts = Counter(quotations=len(gold))
    for (start, end), mentions in gold:
        for each in reports:
            if any(0 <= a - start <= 3 and 0 <= end - b <= 3 for a, b in each.quoted):
                is_right = each.speaker and any(a <= each.speaker.start < b for a, b in mentions)
                kind = "with a cue" if each.cue else "without"
                counts.update(
                    {"whole": 1, "right": bool(is_right), kind: 1, f"right {kind}": bool(is_right)}
                )
                break
    return counts


def scores(nlp: Language, corpora: Path, split: str, limit: int = 50) -> Counter[str]:
    folder = corpora / "coreference/commercial/litbank"
    names = sorted(file.stem for file in (folder / "quotations/tsv").glob("*.ann"))
    novels = (read_novel(nlp, folder, name) for name in names[split == "test" :: 2][:limit])
    return sum((tally(nlp(doc), gold) for doc, gold in novels if gold), Counter())


def main(corpora: Path, split: str = "dev") -> None:
    counts = scores(load("srl"), corpora, split)
    shares = [("whole", "quotations"), ("right", "quotations")]
    shares += [(f"right {kind}", kind) for kind in ("with a cue", "without")]
    rows = (
        [f"LitBank {split}, {part}", str(counts[of]), f"{100 * counts[part] / counts[of]:.1f}"]
        for part, of in shares
    )
    print(table(["", "of", "%"], rows, "quotations"))


if __name__ == "__main__":
    typer.run(main)
