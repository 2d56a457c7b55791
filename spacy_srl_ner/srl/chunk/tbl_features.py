"""The word features and the 130 rule templates of Higgins (2004), 3.2 and 3.3.

The paper gives each family's size and features, not its members. Every template also tests the
word's present label. The atoms that read labels are explained in `kernels.linear.transformations`.
"""

from collections.abc import Mapping

import numpy as np
from spacy.attrs import ENT_IOB, ENT_TYPE

from ...kernels.linear.hashing import ABSENT, NOBODY
from ...kernels.structures.outward import outward_paths
from ...learning.tokens import hash_text, hash_texts
from ...syntax.shallow import PhraseSentences
from ...syntax.words import is_any, plain, word_form
from .units import WordItems

_BASIC = [
    *("", "side", "indent", "chunk", "side indent", "side chunk", "indent chunk"),
    *("side indent chunk", "side indent chunk passive", "side indent passive"),
]
_LOCAL = [
    *("", "side", "indent", "chunk", "side indent", "side chunk", "indent chunk"),
    *("side indent chunk", "tag", "tag side", "tag indent", "tag side indent"),
    *("tag chunk side indent", "is_pp side indent", "is_pp chunk side indent", "pp_head"),
    *("pp_head chunk", "pp_head chunk side indent", "passive side", "passive side chunk"),
    *("passive side indent chunk", "passive pp_head chunk", "verb", "verb side", "verb chunk side"),
    *("verb side indent chunk", "verb pp_head", "verb passive side", "noun chunk"),
]
_ENTITY_CONTEXTS = [
    *("", "side", "chunk", "side indent", "side indent chunk"),
    *("label[-1]", "label[-1] chunk", "label[-1] pp_head"),
]
FAMILIES: Mapping[str, list[str]] = {
    "basic": _BASIC,
    "local context": [f"label[-1] {text}" for text in _LOCAL],
    "lexical": [
        *("word", "word side indent", "word tag side", "word label[-1]", "word label[1]"),
        *("word chunk label[-1] chunk[-1]", "word side indent label[-1] label[1]"),
        *("word word[1]", "word word[-1]", "word chunk[1] indent", "word verb"),
        *("word[-1] chunk label[-1]", "word[1] chunk label[1]", "word[1] side indent"),
    ],
    "entity": [
        f"{entity} {text}"
        for entity in ("entity", "entity[-1]", "entity[1]")
        for text in _ENTITY_CONTEXTS
    ],
    "verb tag": [
        *(f"verb_tag {text}" for text in _BASIC),
        *(f"verb_tag label[-1] {text}" for text in _LOCAL[3:8]),
    ],
    "verb-noun": [
        *("verb noun", "verb noun side", "verb noun chunk", "verb noun pp_head", "verb side"),
        *("verb side passive", "verb side indent chunk", "verb pp_head chunk", "noun side"),
    ],
    "word-noun": [
        *("word noun", "word noun side indent chunk", "word noun label[-1] label[1]"),
    ],
    "long distance": [
        *("side indent role_before", "side verb role_before", "side indent role_after"),
        *("side indent ARG0_before ARG1_before", "side indent ARG0_after ARG1_after"),
        "side verb ARG1_before ARG1_after",
    ],
    "smoothing": [
        *("label[1]", "label[-1] label[1]", "label[-1] label[-2]", "label[1] label[2]"),
        *("label[-1] label[1] label[2]", "label[-2] label[-1] label[1]", "label[1] chunk"),
        *("label[1] chunk[1]", "label[1] chunk chunk[1]", "label[-1] chunk[-1] chunk"),
        *("label[-1] label[1] chunk", "label[-1] label[1] chunk chunk[1]"),
        *("label[-1] label[-2] chunk chunk[-1]", "label[1] label[2] chunk chunk[1]"),
        "label[-1] label[1] chunk[-1] chunk chunk[1]",
    ],
    "path": [
        *("path chunk", "path side indent chunk", "path indent chunk verb_tag"),
        *("path chunk verb", "path word"),
    ],
}
WORD_ATOMS = (
    *("word", "word[-1]", "word[1]", "tag", "chunk", "chunk[-1]", "chunk[1]"),
    *("entity", "entity[-1]", "entity[1]", "is_pp", "pp_head", "noun"),
    *("side", "indent", "path", "verb", "verb_tag", "passive"),
)
_DEEPEST = 5
_INDENTS = [*map(str, range(-_DEEPEST, _DEEPEST + 1)), "NA"]
_NOUN_REACH = 8  # noun phrases to look past for one in the same clause


class WordFeatures:
    """The WORD_ATOMS of a batch, each as the hash of a string."""

    def __init__(self, tokens: PhraseSentences):
        self.tokens, columns = tokens, tokens.columns
        self._texts = {"L", "R", "yes", "no", *_INDENTS}
        own, chunk = np.arange(len(tokens)), columns["chunk"]
        names = dict(zip(hash_texts(tokens.chunk_names).tolist(), tokens.chunk_names, strict=True))
        is_first = columns["chunk_start"] == own
        chunk_tags = self._iob(np.where(columns["in_chunk"], chunk, 0), is_first, names)
        codes, types = tokens.read([ENT_IOB, ENT_TYPE])
        names = {key: tokens.strings[key] for key in np.unique(types).tolist() if key}
        self.has_entities = bool(names)
        is_preposition = is_any(chunk, "PP")
        before = tokens.previous(np.ones(len(tokens), dtype=bool))[columns["chunk_start"]]
        is_object = is_any(chunk, "NP") & (before >= 0) & is_preposition[before]
        heads = np.where(is_preposition, columns["chunk_end"] - 1, np.where(is_object, before, -1))
        self.columns = {
            "tag": columns["tag"],
            "is_pp": _yes_or_no(heads >= 0),
            "pp_head": self._at(columns["word"], heads),
            "noun": self._at(columns["word"], self._next_nouns()),
        }
        everywhere = np.ones(len(tokens), dtype=bool)
        entities = self._iob(types, codes == 3, names)
        for name, column in [
            ("word", columns["word"]),
            ("chunk", chunk_tags),
            ("entity", entities),
        ]:
            self.columns[name] = column
            self.columns[f"{name}[-1]"] = self._at(column, tokens.previous(everywhere))
            self.columns[f"{name}[1]"] = self._at(column, tokens.next(everywhere))

    def values(self, items: WordItems) -> dict[str, np.ndarray]:
        columns = self.tokens.columns
        pred = items.words[items.centres][items.owners]
        indents = np.clip(items.down - items.up, -_DEEPEST, _DEEPEST) + _DEEPEST
        indents[(items.up > 0) & (items.down > 0)] = _INDENTS.index("NA")
        return {name: column[items.words] for name, column in self.columns.items()} | {
            "side": hash_texts("LR")[(items.words > pred).astype(np.int64)],
            "indent": hash_texts(_INDENTS)[indents],
            "path": outward_paths(self.steps(items), items.offsets, items.centres, hash_text("NP")),
            "verb": columns["lemma"][pred],
            "verb_tag": columns["tag"][pred],
            "passive": _yes_or_no(columns["passive"][pred]),
        }

    def steps(self, items: WordItems) -> np.ndarray:
        """Each chunk's type at its word furthest from the predicate, and otherwise ABSENT."""
        columns, words = self.tokens.columns, items.words
        pred = words[items.centres][items.owners]
        starts, ends = columns["chunk_start"][words], columns["chunk_end"][words]
        is_step = np.where(words > pred, (ends == words + 1) & (starts > pred), starts == words)
        is_step &= (words > pred) | (ends <= pred)
        return np.where(is_step, columns["chunk"][words], np.uint32(ABSENT))

    def texts(self) -> dict[int, str]:
        """The string behind each value other than a path."""
        tokens = self.tokens
        forms = {word_form(tokens.strings[key]) for key in np.unique(tokens.orth).tolist()}
        firsts = np.unique(tokens.columns["lemma"], return_index=True)[1].tolist()
        lemmas = {plain(tokens.lemma_text(word)) for word in firsts}
        known = {*self._texts, *forms, *lemmas, *tokens.tag_names, *tokens.chunk_names}
        return {hash_text(text): text for text in sorted(known)} | {NOBODY: "<none>"}

    def _iob(self, kinds: np.ndarray, is_first: np.ndarray, names: Mapping[int, str]) -> np.ndarray:
        keys, numbers = np.unique(kinds, return_inverse=True)
        tags = [f"{p}-{names[key]}" if key else "O" for key in keys.tolist() for p in "IB"]
        self._texts.update(tags)
        return hash_texts(tags)[2 * numbers + is_first]

    def _next_nouns(self) -> np.ndarray:
        """The last word of the NP that each word is in, or of the next at its depth, or -1. A
        possessive NP runs on into the following one."""
        tokens, columns = self.tokens, self.tokens.columns
        own = np.arange(len(tokens))
        is_noun = is_any(columns["chunk"], "NP") & (columns["chunk_end"] == own + 1)
        is_noun &= ~is_any(columns["tag"], "POS")
        following = tokens.next(is_noun)
        nouns = np.where(is_noun, own, following)
        for _ in range(_NOUN_REACH):
            is_off = (nouns >= 0) & (columns["depth"][nouns] != columns["depth"])
            nouns = np.where(is_off, following[nouns], nouns)
        return np.where(columns["depth"][nouns] == columns["depth"], nouns, -1)

    @staticmethod
    def _at(column: np.ndarray, words: np.ndarray) -> np.ndarray:
        return np.where(words >= 0, column[words], np.uint32(NOBODY))


def _yes_or_no(answers: np.ndarray) -> np.ndarray:
    return hash_texts(["no", "yes"])[answers.astype(np.int64)]
