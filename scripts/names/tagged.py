"""The corpora that mark names themselves, each brought to the same conventions."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from pathlib import Path

import srsly

from spacy_srl_ner.formats.corpora.sentence import Sentence

from .marked import LOC, ORG, PERSON, UNKNOWN, Name, sentence_of, trimmed, unknown_capitals

# The corpora's own labels. Any other is no name.
_LABELS = {
    PERSON: "PER person politician scientist researcher writer musicalartist",
    ORG: "ORG organisation organization politicalparty university band corporation",
    LOC: "LOC location country building",
    # These hold names and other things alike.
    UNKNOWN: """group conference magazine academicjournal astronomicalobject other-god
        organization-religion organization-sportsleague""",
}
_CLASSES = {own: ours for ours, labels in _LABELS.items() for own in labels.split()}
_LIKE_A_NATIONALITY = re.compile(r".{3,}(an|ese|ish|ic|[^a]i)s?")

Tagged = tuple[list[str], list[Name]]  # words, and spans with the corpus's own labels


def read_columns(path: Path, word: int = 0, tag: int = -1) -> Iterator[list[Tagged]]:
    """Each document's sentences. A tag is IOB1, IOB2 or a bare class."""
    text = path.read_text(encoding="utf-8")
    for document in re.split(r"^(?:-DOCSTART-|# newdoc ).*\n", text, flags=re.MULTILINE):
        blocks = (block.split("\n") for block in re.split(r"\n\s*\n", document))
        tables = ([line.split() for line in lines if not line.startswith("# ")] for lines in blocks)
        kept = ([row for row in rows if len(row) > 1] for rows in tables)
        if found := [
            ([r[word] for r in rows], spans_of([r[tag] for r in rows])) for rows in kept if rows
        ]:
            yield found


def spans_of(tags: Sequence[str]) -> list[Name]:
    spans: list[Name] = []
    for i, tag in enumerate(tags):
        label = re.sub("^[BI]-", "", tag)
        if spans and not tag.startswith("B-") and (spans[-1][0], spans[-1][2]) == (label, i):
            spans[-1] = label, spans[-1][1], i + 1
        elif tag != "O":
            spans.append((label, i, i + 1))
    return spans


def _sentences(paths: Iterable[Path]) -> Iterator[Tagged]:
    return (tagged for path in sorted(paths) for each in read_columns(path) for tagged in each)


def _class_of(label: str) -> str | None:
    return _CLASSES.get(label) or _CLASSES.get(label.partition("-")[0])


def as_marked(words: list[str], spans: list[Name]) -> Sentence:
    """A sentence of a test set, whose names stand as they are."""
    return sentence_of(words, [(c, a, b) for label, a, b in spans if (c := _class_of(label))])


class Corpora:
    def __init__(self, folder: Path, adjectives: Collection[str], titles: Collection[str]):
        """`adjectives` are those that a treebank has with a capital, such as "French"."""
        self._folder, self._adjectives, self._titles = folder, adjectives, titles

    def readers(self) -> dict[str, Callable[[], Iterator[Sentence]]]:
        return {
            "re_docred": self._re_docred,
            "crossner": lambda: self._plain("crossner/*/*.txt"),
            "few_nerd": self._few_nerd,
            "btc": lambda: self._posts("btc/*.conll"),
            "wnut17": lambda: self._posts("wnut17/*.[ca]*"),
            "multiner": lambda: self._plain("multiner/*.txt"),
        }

    def names(self, words: list[str], spans: Iterable[Name]) -> list[Name]:
        names = []
        for own, start, end in spans:
            if not (label := _class_of(own)):
                continue
            label, start, end = trimmed(words, (label, start, end))
            while label == PERSON and end - start > 1 and words[start] in self._titles:
                start += 1 + (words[start + 1] == "." and end - start > 2)
            names.append((label, start, end))
        return names

    def _plain(self, pattern: str) -> Iterator[Sentence]:
        for words, spans in _sentences(self._folder.glob(pattern)):
            yield sentence_of(words, self.names(words, spans))

    def _without_nationalities(self, words: list[str], names: list[Name]) -> list[Name]:
        """For corpora that take "French" for a place."""
        kept = []
        for label, start, end in names:
            last = words[end - 1]
            if label != PERSON and end - start <= 2 and last.removesuffix("s") in self._adjectives:
                if end - start > 1:
                    kept.append((UNKNOWN, start, end))
            elif label == LOC and _LIKE_A_NATIONALITY.fullmatch(last):
                kept.append((UNKNOWN, start, end))
            else:
                kept.append((label, start, end))
        return kept

    def _re_docred(self) -> Iterator[Sentence]:
        for path in sorted(self._folder.glob("re-docred/*.json")):
            for article in srsly.read_json(path):
                mentions = [mention for entity in article["vertexSet"] for mention in entity]
                for number, words in enumerate(article["sents"]):
                    own = {(*m["pos"], m["type"]) for m in mentions if m["sent_id"] == number}
                    spans: list[Name] = []
                    for start, end, label in sorted(own, key=lambda s: (s[0], -s[1], s[2])):
                        if not spans or start >= spans[-1][2]:
                            spans.append((label, start, end))
                    if all(word.strip() for word in words):
                        names = self._without_nationalities(words, self.names(words, spans))
                        yield sentence_of(words, names)

    def _few_nerd(self) -> Iterator[Sentence]:
        """Each split erases the classes of the others, so a sentence's copies are merged, and a
        capital that is still unmarked is unknown."""
        merged: dict[tuple[str, ...], set[Name]] = {}
        for words, spans in _sentences(self._folder.glob("few-nerd/inter-*.txt")):
            merged.setdefault(tuple(words), set()).update(spans)
        for key, found in merged.items():
            words, spans = list(key), sorted(found, key=lambda span: (span[1:], span[0]))
            if any(a[2] > b[1] for a, b in zip(spans, spans[1:], strict=False)):
                continue
            is_open = [
                not w.islower() and w[0].isalpha() and w not in self._adjectives for w in words
            ]
            names = self._without_nationalities(words, self.names(words, spans))
            yield sentence_of(words, names + unknown_capitals(words, spans, is_open))

    def _posts(self, pattern: str) -> Iterator[Sentence]:
        """The corpora disagree on handles and hashtags, and BTC cuts their marks off."""
        for tokens, spans in _sentences(self._folder.glob(pattern)):
            if not any(token[0] in "@#" for token in tokens[2:]):
                first = next((i for i, token in enumerate(tokens) if token[0] not in "@#"), 0)
                first += first > 0 and tokens[first - 1] == "@"
                words = tokens[first:]
                spans = [(label, a - first, b - first) for label, a, b in spans if a >= first]
                if words and not any(word[0] in "@#" for word in words):
                    yield sentence_of(words, self.names(words, spans))
