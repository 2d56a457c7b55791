"""The places where a text pairs a short form with a long one, in either order."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...kernels.structures.compounds import SEPARATOR, WORD
from ...learning.lexicon import Lexicon
from ...text.english import word_set
from ..pieces import Pieces
from ..spelling import is_symbol
from .long_forms import Word, best_start, letters_of, reordered_start

_LONGEST_SHORT_FORM, _LONGEST_LONG_FORM = 8, 26  # pieces
# What an alignment may cost for each letter: more, the surer the brackets and capitals make us.
_TIGHT, _FAIR, _LOOSE = 0.35, 0.52, 0.8
_MARKS = Lexicon.of_sets("([", ")]", ",;", ":=")
_OPENS, _CLOSES, _LISTS = 1, 2, 4
_OPENER_OF = {")": "(", "]": "["}
_BARRIERS = word_set("; ? ! = < > % --")
# These tell apart the isomers of a chemical, and its short form often leaves them out.
_LOCANTS = word_set("alpha beta gamma delta omega cis trans tert sec ortho meta para dl ng")


class Definition(NamedTuple):
    long_start: int
    long_end: int
    short_start: int
    short_end: int


class _Run(NamedTuple):
    """Some pieces, each with whether a space comes before it."""

    texts: list[str]
    spaces: list[bool]

    @classmethod
    def of(cls, pieces: Pieces, start: int, end: int) -> "_Run":
        return cls(pieces.texts(start, end), pieces.follows_space[start : end + 1].tolist())


def aligned_definitions(pieces: Pieces) -> list[Definition]:
    """In the order of their long forms' ends."""
    places = (pieces.kinds == SEPARATOR).nonzero()[0]
    marks, spaced = _MARKS(pieces.columns["text"][places]), pieces.follows_space
    # The comma of "1,2-DMH" parts nothing.
    kept = (marks != _LISTS) | spaced[places + 1] | spaced[places]
    places, marks = places[kept], marks[kept]
    if not len(places):
        return []
    # How many pieces of symbols lie before each.
    symbols = np.append(0, np.add.accumulate(pieces.in_symbol, dtype=np.int64))
    # What follows each mark runs to the next, or to the passage's end.
    nexts = np.append(places[1:], len(pieces) + 1)
    ends = np.minimum(nexts, pieces.starts[pieces.sentence_of[places] + 1])
    closers, sizes = np.append(marks[1:], 0) * (ends == nexts), ends - places - 1
    is_bracket, opens_with_symbol = marks == _OPENS, symbols[np.minimum(places + 2, ends)]
    opens_with_symbol = opens_with_symbol > symbols[places + 1]
    short_follows = (sizes > 0) & (sizes <= _LONGEST_SHORT_FORM) & (closers > _OPENS)
    short_follows &= is_bracket | ((marks == _LISTS) & (closers == _CLOSES) & opens_with_symbol)
    long_follows = (sizes > 0) & (marks != 0) & (marks != _CLOSES)
    long_follows &= symbols[places] > symbols[np.maximum(places - 3, 0)]
    long_follows &= is_bracket | ~opens_with_symbol
    found: dict[int, Definition] = {}
    rows = np.array([places, ends, is_bracket, short_follows, long_follows]).T
    for mark, end, in_brackets, may_be_short, may_be_long in rows[rows[:, 3:].any(1)].tolist():
        definition = _long_first(pieces, mark, end, in_brackets) if may_be_short else None
        if definition is None and may_be_long:
            definition = _short_first(pieces, mark, end, in_brackets)
        if definition:
            found.setdefault(definition.long_end, definition)
    return [found[end] for end in sorted(found)]


def _long_first(pieces: Pieces, mark: int, end: int, in_brackets: bool) -> Definition | None:
    """As in "tumor necrosis factor (TNF)", and "(tumor necrosis factor, TNF)"."""
    short = "".join(pieces.texts(mark + 1, end))
    first = max(mark - _LONGEST_LONG_FORM, pieces.starts.item(pieces.sentence_of.item(mark)))
    if first == mark or not (size := len(letters_of(short))):
        return None
    run = _Run.of(pieces, first, mark)
    words = _words_of(run, skips_asides=True)
    opening = best_start(short, words, _TIGHT * size)
    if opening is None and in_brackets:
        is_word = short.isalpha() and not is_symbol(short)
        limit = _FAIR * size if is_word else _LOOSE * size + 1
        opening = reordered_start(short, words) or best_start(short, words, limit)
        if opening is None and any(word.text == "(" for word in words):
            # "poly (ADP-ribose) polymerase (PARP)"
            opening = best_start(short, _words_of(run, skips_asides=False), _FAIR * size)
            opening = opening if opening in words else None
    if opening is None:
        return None
    start, end_of_long = _with_locants(run, opening.place), mark - (run.texts[-1] in ",-")
    if not _explains(run.texts[start:], short):
        return None
    return Definition(first + start, end_of_long, mark + 1, end)


def _short_first(pieces: Pieces, mark: int, end: int, in_brackets: bool) -> Definition | None:
    """As in "TNF (tumor necrosis factor)", and "TNF, tumor necrosis factor;" in a list."""
    kinds, spaced, start = pieces.kinds, pieces.follows_space, mark - 1
    floor = max(mark - _LONGEST_SHORT_FORM, pieces.starts.item(pieces.sentence_of.item(mark)))
    while start > floor and not spaced.item(start) and kinds.item(start - 1) != SEPARATOR:
        start -= 1
    if start < floor or kinds.item(start) != WORD:
        return None
    short = "".join(pieces.texts(start, mark))
    if not (is_symbol(short) and letters_of(short)):
        return None
    texts, spaces = _Run.of(pieces, mark + 1, min(end, mark + 1 + _LONGEST_LONG_FORM))
    if not in_brackets and "." in texts:
        texts = texts[: texts.index(".")]
    elif mark + 1 + len(texts) < end:
        return None
    words = _words_of(_Run(texts, spaces), skips_asides=False)
    if not words or words[0].place > 1 or not _explains(texts, short):
        return None
    name = next((word for word in words if not _is_locant(word.text)), words[0])
    limit = (_FAIR if in_brackets else _TIGHT) * len(letters_of(short))
    if not best_start(short, words, limit, last=name.place):
        return None
    return Definition(mark + 1 + words[0].place, mark + 2 + words[-1].place, start, mark)


def _explains(texts: list[str], short: str) -> bool:
    """Whether these pieces say more than the short form, and do not merely repeat it."""
    whole = "".join(texts)
    repeats = short in (texts if short.isalpha() and not is_symbol(short) else whole)
    return len(whole) > len(short) + 1 and not repeats and _is_closed(texts)


def _words_of(run: _Run, *, skips_asides: bool) -> list[Word]:
    """The words that a long form at the run's end may have."""
    return list(_words_back(run, skips_asides))[::-1]


def _words_back(run: _Run, skips_asides: bool) -> Iterator[Word]:
    texts, spaces = run
    i, depth = len(texts) - 1, 0
    while i >= 0:
        text = texts[i]
        if text[0].isalnum():
            is_attached = not spaces[i] and i > 0 and texts[i - 1] in ("-", "'")
            yield tuple.__new__(Word, (text, i, is_attached))  # its own constructor is slow
        elif text in _OPENER_OF:
            opener = next((j for j in reversed(range(i)) if texts[j] == _OPENER_OF[text]), None)
            if opener is None:
                return
            if skips_asides and spaces[opener] and i < len(texts) - 1:
                yield Word("(", i := opener, False)
            else:
                depth += 1
        elif text in ("(", "["):
            if (depth := depth - 1) < 0:
                return
        elif text == "," and spaces[i + 1]:
            yield Word(text, i, False)
        elif text in _BARRIERS or (text in ".:" and spaces[i + 1] and len(texts[i - 1]) > 1):
            return
        i -= 1


def _is_locant(word: str) -> bool:
    return len(word) == 1 or word[0].isdigit() or word.lower() in _LOCANTS


def _is_closed(texts: list[str]) -> bool:
    return texts.count("(") == texts.count(")") and texts.count("[") == texts.count("]")


def _with_locants(run: _Run, start: int) -> int:
    """Where a name starts that has this piece, as "2,3,7,8-tetrachlorodibenzodioxin" does."""
    texts, edge = run.texts, start
    while edge and not run.spaces[edge] and texts[edge - 1] != "/":
        edge -= 1
    for opening in range(edge, start):
        words = [text for text in texts[opening:start] if text[0].isalnum()]
        is_formula = len(words) > 1 and words[0].isdigit()
        may_open = texts[opening][0].isalnum() or texts[opening] in "(["
        if may_open and _is_closed(texts[opening:]) and (is_formula or all(map(_is_locant, words))):
            return opening
    return start
