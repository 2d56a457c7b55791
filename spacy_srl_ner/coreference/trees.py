"""What a batch of Docs has stored, as a column for each word: trees, roles, names, quotations."""

from collections.abc import Sequence

import numpy as np
from spacy.attrs import IDX, LENGTH

from ..annotations import storage, syntax
from ..annotations.excerpts import Excerpt
from ..annotations.span_groups import NAME_CLASSES, placed_entities
from ..kernels.coreference import table as t
from ..learning.tokens import hash_text, offsets_of, owners_of
from ..quotations import voices_of
from ..syntax.words import Sentences
from .en import word_columns

_ROLES = {"ARG0": 1, "ARG1": 2, "ARG2": 3, "ARG3": 4, "ARG4": 4}
_MODIFIER = 5
_CLASSES = {"PERSON": t.OF_PERSON, "ORG": t.OF_GROUP, "LOC": t.OF_PLACE}


def labelled(*labels: str) -> np.ndarray:
    """Whether each code of a tag or a relation is one of these."""
    return np.isin(syntax.LABELS, labels)


_ARTICLE, _POSSESSIVE = labelled("DT"), labelled("POS")


class Trees:
    """Positions count the words of all the Docs' stored sentences. `starts` and `ends` count
    characters of `text`, in which each Doc's text starts at its place in `bases`."""

    def __init__(self, words: Sentences):
        offsets, lengths = (values.view(np.int64) for values in words.read_all([IDX, LENGTH]))
        excerpts = [Excerpt(doc) if len(doc) else None for doc in words.docs]
        texts = [excerpt.text if excerpt else "" for excerpt in excerpts]
        self.text, self.bases = " ".join(texts), offsets_of([len(text) + 1 for text in texts])
        placed = [(e, base) for e, base in zip(excerpts, self.bases.tolist(), strict=False) if e]
        self._read_syntax(placed)
        own_starts = offsets[words.first] + self.bases[words.doc_of]
        self.source = own_starts.searchsorted(self.starts, "right") - 1  # among `words`
        self.doc_of = self.bases.searchsorted(self.starts, "right") - 1
        columns = word_columns(words.orth[self.source], words.strings)
        self.columns = {name: column.astype(np.int64) for name, column in columns.items()}
        self._read_paragraphs()
        self._read_roles(placed)
        self._read_names(placed)
        self._read_quotes(placed)

    def __len__(self) -> int:
        return len(self.heads)

    def words_at(self, characters: np.ndarray) -> np.ndarray:
        """The word that has each character, or else the next."""
        return self.ends.searchsorted(characters, "right")

    def _read_syntax(self, excerpts: Sequence[tuple[Excerpt, int]]) -> None:
        sentences = [
            (base + origin, *packed)
            for excerpt, base in excerpts
            for origin, record in excerpt.records(syntax.EXTENSION)
            if (packed := syntax.read_packed(record, origin, excerpt.text))
            if isinstance(packed[2], bytes)
        ]
        origins, edges, heads, labels = zip(*sentences, strict=True) if sentences else [()] * 4
        self.sentences = offsets_of([len(own) for own in heads])
        self.sentence_of = owners_of(self.sentences)
        firsts, sizes = self.sentences[self.sentence_of], np.diff(self.sentences)[self.sentence_of]
        within = np.arange(len(firsts)) - firsts
        self.heads = np.frombuffer(b"".join(heads), np.uint8) + firsts
        codes = np.frombuffer(b"".join(labels), np.uint8)
        self.tags, self.pos, self.deps = (codes[3 * firsts + k * sizes + within] for k in range(3))
        places = np.concatenate([np.zeros(0, np.int64), *edges])
        shifts = np.array(origins, np.int64)[self.sentence_of]
        self.starts, self.ends = (places[2 * firsts + k * sizes + within] + shifts for k in (0, 1))

    def _read_paragraphs(self) -> None:
        text, firsts = self.text, self.sentences[:-1]
        gaps = zip(self.ends[firsts - 1].tolist(), self.starts[firsts].tolist(), strict=True)
        self.paragraph_of = np.cumsum([text.find("\n", *gap) >= 0 for gap in gaps], dtype=np.int64)

    def _read_roles(self, excerpts: Sequence[tuple[Excerpt, int]]) -> None:
        """Each word's first role as the head of an argument, with its predicate and sense."""
        rows = [
            (base + origin + head, base + origin, _ROLES.get(role, _MODIFIER), sense)
            for excerpt, base in excerpts
            for origin, (_, _, roleset, _, _, arguments) in excerpt.records(storage.EXTENSION)
            for sense in [hash_text(roleset or "")]
            for role, _, _, head, _ in arguments
        ]
        heads, predicates, roles, senses = np.array(rows[::-1], np.int64).reshape(-1, 4).T
        self.roles, self.senses = np.zeros((2, len(self) + 1), np.int64)
        self.frames, heads = np.full(len(self) + 1, -1), self.words_at(heads)
        self.roles[heads], self.senses[heads] = roles, senses
        self.frames[heads] = self.words_at(predicates)

    def _read_names(self, excerpts: Sequence[tuple[Excerpt, int]]) -> None:
        """`names` has the first word, the end and the class of each. None overlap."""
        rows, reached = [], 0
        for excerpt, base in excerpts:
            for entity in sorted(placed_entities(excerpt), key=lambda e: (e.start, -e.end)):
                if entity.label in NAME_CLASSES and base + entity.start >= reached:
                    reached = base + entity.end
                    rows.append(
                        (base + entity.start, reached, _CLASSES[NAME_CLASSES[entity.label]])
                    )
        names = np.array(rows, np.int64).reshape(-1, 3)
        names[:, 0], names[:, 1] = self.words_at(names[:, 0]), self.starts.searchsorted(names[:, 1])
        names[1:, 0] = np.maximum(names[1:, 0], names[:-1, 1])
        names = names[names[:, 0] < names[:, 1]]
        # spaCy's own names take in "the" and "'s".
        names[:, 0] += _ARTICLE[self.tags[names[:, 0]]] & (names[:, 1] - names[:, 0] > 1)
        names[:, 1] -= _POSSESSIVE[self.tags[names[:, 1] - 1]] & (names[:, 1] - names[:, 0] > 1)
        self.names = names[self.sentence_of[names[:, 0]] == self.sentence_of[names[:, 1] - 1]]

    def _read_quotes(self, excerpts: Sequence[tuple[Excerpt, int]]) -> None:
        """Each word's innermost quotation, or -1, and each quotation's speaker's word, or -1."""
        rows = [
            (base + start, base + end, base + speaker if speaker >= 0 else -1)
            for excerpt, base in excerpts
            for start, end, speaker, _ in voices_of(excerpt.doc)
        ]
        quotes = np.array(sorted(rows), np.int64).reshape(-1, 3)
        self.speakers = np.append(np.where(quotes[:, 2] < 0, -1, self.words_at(quotes[:, 2])), -1)
        self.quote_of = np.full(len(self), -1)
        for number, (start, end) in enumerate(self.starts.searchsorted(quotes[:, :2]).tolist()):
            self.quote_of[start:end] = number
