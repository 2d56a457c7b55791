"""Write the words by which the reading tells "ap- proved" from "low- income".

The list is a part of a version of the reading, so a released one never changes.
"""

import lzma
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import srsly
import typer

from ..pubmed.corpora import raw_articles

# Not the halves of a word that its source had broken already.
_WORD = re.compile(r"(?<![\w'’-])(?<!-\s)[A-Za-z][a-z]+(?:-[a-z]+)?(?![\w-])")
_LEAST_TEXTS = 2
# Short strings are often symbols and slips: they must be commoner, and in lower case.
_SHORT, _LEAST_TEXTS_IF_SHORT = 4, 8


def _texts(corpora: Path) -> Iterator[str]:
    for file in sorted((corpora / "prose").glob("*.jsonl")):
        for record in srsly.read_jsonl(file):
            yield from record["text"].split("\n\n")
    for name in ("elife", "pmc_trials"):
        for article in raw_articles(corpora / "biomedical", name):
            yield from (*article["abstract"], *article["body"])


def main(corpora: Path, output: Path) -> None:
    counts, hyphenated = Counter[str](), Counter[str]()
    for text in _texts(corpora):
        for word in {w.lower() for w in _WORD.findall(text) if len(w) > _SHORT or w.islower()}:
            (hyphenated if "-" in word else counts)[word.replace("-", "")] += 1
    words = sorted(
        word
        for word, count in counts.items()
        if count >= (_LEAST_TEXTS_IF_SHORT if len(word) <= _SHORT else _LEAST_TEXTS)
        and 2 * count >= hyphenated[word]
    )
    output.write_bytes(lzma.compress("\n".join(words).encode()))
    print(f"{len(words)} words")


if __name__ == "__main__":
    typer.run(main)
