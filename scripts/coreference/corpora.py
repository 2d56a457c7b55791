"""The corpora of coreference as gold Docs. Those that mark only some mentions are partial."""

import csv
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from spacy.language import Language
from spacy.tokens import Doc

from spacy_srl_ner.annotations.referents import set_clusters
from spacy_srl_ner.annotations.storage import mark_partial
from spacy_srl_ner.formats.corpora.conllu import read_conllu
from spacy_srl_ner.formats.corpora.mentions import read_mentions

Characters = tuple[int, int]

_CAPITALS = re.compile(r"[A-Z][\w*'-]*(?<!'s)(?: [A-Z][\w*'-]*(?<!'s))*")
_CLOSING = re.compile(r"[,.;:!?)”’]+|n[’']t|[’'](s|d|m|ll|re|ve)")


class Choice(NamedTuple):
    """A pronoun, and phrases that it does or does not stand for."""

    text: str
    pronoun: Characters
    options: list[tuple[Characters, bool]]


def marked(
    nlp: Language, text: str, clusters: Iterable[Iterable[Characters]], is_partial: bool = True
) -> Doc:
    doc = nlp.make_doc(text)
    spans = ([doc.char_span(*own, alignment_mode="expand") for own in sorted(c)] for c in clusters)
    set_clusters(doc, [[(s.start, s.end) for s in cluster if s] for cluster in spans])
    if is_partial:
        mark_partial(doc)
    return doc


def _by_characters(
    path: Path, cells: Sequence[str], words: Sequence[str], gaps: Sequence[str]
) -> tuple[str, list[list[Characters]]]:
    starts, clusters = [0], dict[str, list[Characters]]()
    for word, gap in zip(words, gaps, strict=True):
        starts.append(starts[-1] + len(word) + len(gap))
    for entity, start, end in read_mentions(path, range(1, len(cells) + 1), cells):
        clusters.setdefault(entity, []).append((starts[start], starts[end] - len(gaps[end - 1])))
    return "".join(map(str.__add__, words, gaps)), list(clusters.values())


def ontogum(nlp: Language, folder: Path, split: str) -> Iterator[Doc]:
    """As text, with GUM's paragraphs. FOLDER is `commercial` or `evaluation-only`."""
    for file in sorted((folder / "ontogum" / split).glob("*.conll")):
        tree = folder / "gum" / split / f"{file.stem}.conllu"
        blocks = tree.read_text(encoding="utf-8").strip().split("\n\n")
        words: list[str] = []
        gaps: list[str] = []
        for sentence, block in zip(read_conllu(tree), blocks, strict=True):
            if gaps:
                gaps[-1] = "\n\n" if "# newpar" in block else " "
            words += sentence.words
            gaps += [" " * space for space in sentence.spaces or ()]
        rows = (line.split("\t") for line in file.read_text(encoding="utf-8").split("\n"))
        cells = [row[-1] for row in rows if row[0].isdigit()]
        yield marked(nlp, *_by_characters(file, cells, words, gaps), is_partial=False)


def litbank(nlp: Language, folder: Path) -> Iterator[Doc]:
    """It has tokens, whose spacing is guessed."""
    for file in sorted((folder / "litbank" / "coref" / "conll").glob("*.conll")):
        lines = file.read_text(encoding="utf-8").split("\n")
        rows = [row for line in lines if len(row := line.split("\t")) > 12]
        words, gaps, is_quoted = [row[3] for row in rows], [], False
        for word, following in zip(words, [*words[1:], ""], strict=True):
            is_quoted ^= word == '"'
            is_opening = word in "(“‘" or (word == '"' and is_quoted)
            is_closing = _CLOSING.fullmatch(following) or (following == '"' and is_quoted)
            gaps.append("" if is_opening or is_closing else " ")
        yield marked(nlp, *_by_characters(file, [row[-1] for row in rows], words, gaps))


def tne(nlp: Language, folder: Path, split: str) -> Iterator[Doc]:
    for line in (folder / "tne" / f"{split}.jsonl").read_text(encoding="utf-8").splitlines():
        article = json.loads(line)
        phrases = {np["id"]: (np["first_char"], np["last_char"]) for np in article["nps"]}
        clusters = ([phrases[member] for member in c["members"]] for c in article["coref"])
        yield marked(nlp, article["text"], clusters)


def gap_choices(folder: Path, split: str) -> Iterator[Choice]:
    with (folder / "gap" / f"gap-{split}.tsv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE):
            pronoun, a, b = (
                (start := int(row[f"{key}-offset"]), start + len(row[key]))
                for key in ("Pronoun", "A", "B")
            )
            options = [(a, row["A-coref"] == "TRUE"), (b, row["B-coref"] == "TRUE")]
            yield Choice(row["Text"], pronoun, options)


def gap(nlp: Language, folder: Path, split: str) -> Iterator[Doc]:
    """The two names are also marked where they come again, whole or as one of their words."""
    for text, pronoun, options in gap_choices(folder, split):
        if not any(is_right for _, is_right in options):
            continue
        names = [set(text[start:end].split()) for (start, end), _ in options]
        clusters = [[place, *[pronoun] * is_right] for place, is_right in options]
        for match in _CAPITALS.finditer(text):
            words = set(match[0].split())
            fits = [name <= words or words <= name for name in names]
            is_new = all(match.end() <= s or e <= match.start() for (s, e), _ in options)
            if is_new and sum(fits) == 1:
                clusters[fits.index(True)].append(match.span())
        yield marked(nlp, text, clusters)


def winobias(folder: Path, half: str) -> Iterator[Choice]:
    """HALF is pro or anti. The first bracket is the occupation, and the second the pronoun."""
    for file in sorted((folder / "winobias").glob(f"{half}_stereotyped_type?.txt.test")):
        for line in file.read_text(encoding="utf-8").splitlines():
            marked = line.partition(" ")[2]
            found = enumerate(re.finditer(r"\[.*?\]", marked))
            person, pronoun, *_ = ((m.start() - 2 * i, m.end() - 2 * i - 2) for i, m in found)
            yield Choice(re.sub(r"[][]", "", marked), pronoun, [(person, True)])
