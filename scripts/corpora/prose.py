"""The unlabelled texts, as JSONL with `id` and `text`. A blank line ends a paragraph."""

import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import srsly

from .downloads import Downloads, github

OANC = "https://www.anc.org/OANC/OANC_GrAF.zip"  # a single, final release
LITBANK = github("dbamman/litbank", "3e50db0ffc033d7ccbb94f4d88f6b99210328ed8")
_ONE_STOP = github(
    "nishkalavallabhi/OneStopEnglishCorpus", "37f8db3945cd2f3cc0caafe45674147b224349be"
)
_SPEECHES = github("stdlib-js/datasets-sotu", "3fe128bad40ad366f8696b7ca25f825ca36869ef")
_WORDNET = "https://wordnetcode.princeton.edu/3.0/WordNet-3.0.tar.gz"
# Each file's archives, with the paths of its texts.
_TEXTS = {
    "government": [(OANC, "technical/government/[!M]*.txt"), (OANC, "technical/911report/*.txt")],
    "science": [(OANC, "technical/plos/*.txt"), (OANC, "technical/biomed/*.txt")],
    "travel": [(OANC, "travel_guides/*.txt")],
    "nonfiction": [(OANC, "non-fiction/*.txt")],
    "news": [
        (OANC, "technical/government/Media/*.txt"),
        (_ONE_STOP, "Texts-SeparatedByReadingLevel/Adv-Txt/*.txt"),
        (_ONE_STOP, "Texts-SeparatedByReadingLevel/Ele-Txt/*.txt"),
    ],
    "speeches": [(_SPEECHES, "data/193[4-9]_*.txt"), (_SPEECHES, "data/19[4-9]?_*.txt")]
    + [(_SPEECHES, "data/20??_*.txt")],
    "fiction": [(LITBANK, "original/*.txt")],
}
_NOVEL = slice(20, 220)  # paragraphs, after the title page
_EXAMPLES_PER_RECORD = 100
_RUN = 8  # words in a row that a paragraph must not share with held-out text
_WORD = re.compile(r"[a-z0-9]+")


def paragraphs_of(text: str) -> list[str]:
    """A file without blank lines has a paragraph on each line."""
    text = text.replace("\r", "").strip("\ufeff \n")
    blocks = re.split(r"\n\s*\n", text) if re.search(r"\n\s*\n", text) else text.split("\n")
    return [" ".join(block.split()) for block in blocks if block.strip()]


def word_runs(text: str) -> set[tuple[str, ...]]:
    words = _WORD.findall(text.lower())
    return {tuple(words[i : i + _RUN]) for i in range(len(words) - _RUN + 1)}


def held_out_runs(corpora: Path) -> set[tuple[str, ...]]:
    """Those of MASC, which overlaps the OANC, and of EWT's dev and test sets."""
    texts = [
        " ".join(row.split()[3] for row in file.read_text("utf-8").splitlines() if row.strip())
        for file in corpora.glob("masc/*.gold_conll")
    ]
    for file in corpora.glob("names/uner-ewt/*.iob2"):
        texts += re.findall(r"^# text = (.*)", file.read_text("utf-8"), re.MULTILINE)
    return set().union(*map(word_runs, texts))


def wordnet_examples(data_files: Iterable[bytes]) -> list[str]:
    lines = (line for data in data_files for line in data.decode("latin-1").splitlines())
    found = (text.strip() for line in lines for text in re.findall(r'"([^"]+)"', line))
    return [text for text in dict.fromkeys(found) if len(text.split()) > 2]


def _records(name: str, downloads: Downloads) -> Iterator[tuple[str, list[str]]]:
    if name == "short":
        examples = wordnet_examples(data for _, data in downloads.members(_WORDNET, "dict/data.*"))
        for number, first in enumerate(range(0, len(examples), _EXAMPLES_PER_RECORD)):
            yield f"examples-{number:03}", examples[first : first + _EXAMPLES_PER_RECORD]
        return
    for url, pattern in _TEXTS[name]:
        for path, content in downloads.members(url, pattern):
            found = paragraphs_of(content.decode(errors="replace"))
            yield path.stem, found[_NOVEL] if name == "fiction" else found


def maker(name: str) -> Callable[[Downloads, Path, Path], None]:
    def make(downloads: Downloads, corpora: Path, target: Path) -> None:
        held_out = held_out_runs(corpora)
        records = (
            {"id": key, "text": "\n\n".join(p for p in found if held_out.isdisjoint(word_runs(p)))}
            for key, found in _records(name, downloads)
        )
        srsly.write_jsonl(target, records)

    return make


NAMES = (*_TEXTS, "short")
