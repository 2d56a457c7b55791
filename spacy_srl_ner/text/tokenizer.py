"""spaCy's tokenizer, which here cuts a text as it would cut the same text without its debris."""

import re
from collections.abc import Iterator
from functools import cached_property
from string import punctuation

import numpy as np
from spacy.attrs import IDX, IS_SPACE, LENGTH, NORM, ORTH
from spacy.lang.char_classes import ALPHA, ALPHA_LOWER, ALPHA_UPPER
from spacy.lang.en import English
from spacy.lang.tokenizer_exceptions import URL_MATCH, URL_PATTERN
from spacy.language import Language
from spacy.tokenizer import Tokenizer
from spacy.tokens import Doc

from ..annotations.offsets import keep_text
from .abbreviations import LEADING, letter_ends_sentence
from .affixes import PastLetters
from .characters import is_invisible
from .clean_tokens import pass_on
from .edits import Edit, Edited
from .english import word_after, word_before
from .lexemes import quicken_lexemes
from .readings import rules_of

_SUFFIXES = (
    rf"(?<=[0-9{ALPHA_LOWER}/-][{ALPHA_UPPER}])\.",  # "NF-κB." and "Fig. 2B."
    r"(?<=[^\W_][+-])\.",  # "CD4+."
    r"(?<=[^\W_])[+−–-]/[+−–-]",  # "p53-/-"
    rf"(?<=[{ALPHA}0-9][{ALPHA}0-9)])-",  # "caffeine- and nicotine-induced"
)
_INFIXES = (
    rf"(?<=[+)\]-])/(?=[{ALPHA}])",  # "CD4+/CD8+"
    r"(?<=[^\W_])\((?=[+−-]|[A-Z]{1,4}\d)",  # "Ptpn22(-/-)" and "BRAF(V600E)"
    r"(?<=\S)\)(?=-|[A-Z]{2})",  # "(OVA)-induced"
    rf"(?<=[)\]])-(?=[{ALPHA}])",
    rf"(?<=[{ALPHA}0-9)]);(?=[{ALPHA}]{{2}})",
    rf"(?<=[{ALPHA}])[<>=≤≥](?=[0-9.])",  # "p<0.05"
    rf"(?<=[0-9)]),(?=[{ALPHA}]{{2}})",
    rf"(?<=[{ALPHA}0-9.,!?\"”’)])(?:—|--)(?=[{ALPHA}0-9\"“‘($])",
    rf"(?<=[{ALPHA_LOWER}]{{2}})[!?](?=[{ALPHA_UPPER}])",
)
# Where English's prefixes, suffixes, infixes and URLs can start. These spare trying hundreds of
# patterns at each letter of a word.
_ENGLISH_GUARDS = (
    r"\A(?![A-Za-z]{3})",
    r"(?:(?=[^A-Za-z])|(?<=[0-9]))",
    r"(?=[^A-Za-z0-9])",
    r"(?=[^.]*+\.)",
)
_CACHED_CHUNKS = 100_000
_LONG_TEXT = 2000  # characters
_MARKS = punctuation + "‘’“”—–…"
_LETTER_AND_STOP = re.compile(r"\.(?<=\s[A-Z]\.)(?!\S)")
_DEBRIS = re.compile(r"\s+|<[^\s<>]*>?|[^\s<>]*>|[^\s<]+")


class TextTokenizer(Tokenizer):
    """Markup, citations and the like become tokens of their own."""

    reading = 2  # whose debris it knows. A class holds it, since spaCy pickles no attribute.

    def __call__(self, text: str) -> Doc:
        cleaning = rules_of(self.reading).cleaning
        assert cleaning
        edited = cleaned = cleaning(text)
        if _LETTER_AND_STOP.search(cleaned.text):
            edited = cleaned.copy()
            edited.apply(_final_stops(edited.text))
        if len(text) > _LONG_TEXT and not getattr(self.vocab, "in_memory_zone", False):
            self._fill_cache(edited.text)
        doc = super().__call__(edited.text)
        if edited.origins is not None:
            doc = self._with_debris(text, edited, doc)
        if cleaned.was_searched:
            pass_on(doc, cleaning, cleaned)
        keep_text(doc, text)
        return doc

    def _fill_cache(self, text: str) -> None:
        """spaCy caches nothing of a text after its first special case, such as "don't" or a line
        break. So it gets the new chunks first, with those last that may hold one."""
        if len(self._seen) < _CACHED_CHUNKS and (new := set(text.split()) - self._seen):
            self._seen.update(new)
            super().__call__(" ".join(sorted(new.difference(self.rules or ()), key=self._rank)))

    def _rank(self, chunk: str) -> tuple[bool, str]:
        return not chunk.isalpha() and chunk.strip(_MARKS) in self._special_cores, chunk

    @cached_property
    def _seen(self) -> set[str]:
        return set()

    @cached_property
    def _special_cores(self) -> set[str]:
        return {special.strip(_MARKS) for special in self.rules or ()}

    def _with_debris(self, text: str, edited: Edited, cleaned: Doc) -> Doc:
        columns = cleaned.to_array([IDX, LENGTH, NORM, IS_SPACE]).reshape(-1, 4)
        columns = columns[columns[:, 3] == 0]
        starts, ends, sources = _original_ranges(text, edited, *columns[:, :2].T.astype(np.int64))
        words: list[str] = []
        spaces: list[bool] = []
        places, done = [], 0
        for start, end in zip([*starts, len(text)], [*ends, len(text)], strict=True):
            if start == done + 1 and done and text[done] == " ":
                spaces[-1] = True
            elif start > done:
                _add_debris(text[done:start], words, spaces)
            places.append(len(words))
            words.append(text[start:end])
            spaces.append(False)
            done = end
        doc = Doc(self.vocab, words[:-1], spaces[:-1])
        if len(starts):
            norms = doc.to_array(NORM)
            norms[places[:-1]] = columns[sources, 2]
            doc.from_array([NORM], norms)
        return doc


class SecondTokenizer(TextTokenizer):
    reading = 3


def _original_ranges(
    text: str, edited: Edited, firsts: np.ndarray, lengths: np.ndarray
) -> tuple[list[int], list[int], np.ndarray]:
    """Where the cleaned text's tokens start and end in the original, cut wherever debris that shows
    lies inside one; and the token that each range comes from."""
    assert edited.origins is not None
    opens, closes = edited.origins
    stops = firsts + lengths
    gaps = (opens[1:] > closes[:-1]).nonzero()[0] + 1
    inner = gaps[firsts.searchsorted(gaps) > stops.searchsorted(gaps, "right")].tolist()
    cuts = np.array([c for c in inner if not is_invisible(text[closes[c - 1] : opens[c]])], int)
    lefts, rights = (np.sort(np.concatenate((side, cuts))) for side in (firsts, stops))
    starts, ends = opens[lefts], closes[rights - 1]
    # One character may have become several tokens.
    starts[1:] = np.maximum(starts[1:], ends[:-1])
    kept = starts < ends
    sources = firsts.searchsorted(lefts[kept], "right") - 1
    return starts[kept].tolist(), ends[kept].tolist(), sources


def _add_debris(gap: str, words: list[str], spaces: list[bool]) -> None:
    for part in _DEBRIS.findall(gap):
        if part[0] == " " and words and not words[-1].isspace():
            spaces[-1], part = True, part[1:]
        if part:
            words.append(part)
            spaces.append(False)


def _final_stops(text: str) -> Iterator[Edit]:
    """A space parts the stop from "cyclin A." where it ends the sentence."""
    for stop in _LETTER_AND_STOP.finditer(text):
        if letter_ends_sentence(word_before(text, stop.start() - 1), word_after(text, stop.end())):
            yield *stop.span(), " ."


def make_tokenizer(nlp: Language, version: type[TextTokenizer] = SecondTokenizer) -> TextTokenizer:
    """The language's own rules, and ours."""
    defaults = nlp.Defaults
    rules = {f"{word}.": [{ORTH: f"{word}."}] for word in sorted(LEADING)}
    is_english = defaults is English.Defaults
    guards = _ENGLISH_GUARDS if is_english else ("",) * 4
    prefixes = [f"^{piece}" for piece in defaults.prefixes or () if piece.strip()]
    suffixes = [f"{piece}$" for piece in (*(defaults.suffixes or ()), *_SUFFIXES) if piece.strip()]
    infixes = [piece for piece in (*(defaults.infixes or ()), *_INFIXES) if piece.strip()]
    prefix, suffix, infix, url = (
        re.compile(f"{guard}(?:{'|'.join(pieces)})")
        for guard, pieces in zip(guards, (prefixes, suffixes, infixes, [URL_PATTERN]), strict=True)
    )
    quicken_lexemes(nlp.vocab)
    tokenizer = version(
        nlp.vocab,
        rules=rules | dict(defaults.tokenizer_exceptions),
        prefix_search=prefix.search if prefixes else None,
        suffix_search=PastLetters(suffix).search if is_english else suffix.search,
        infix_finditer=PastLetters(infix).finditer if is_english else infix.finditer,
        token_match=defaults.token_match,
        url_match=url.match if defaults.url_match is URL_MATCH else defaults.url_match,
    )
    tokenizer.max_cache_size = _CACHED_CHUNKS
    return tokenizer
