"""CoNLL-2008 and 2009: dependency trees, with each role on its argument's head word."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from ...annotations.storage import FrameData
from ..text import OnError, stop
from .columns import Table, format_table, read_sentences
from .roles import at_predicates, read_head_roles, sense_parts, write_head_roles
from .sentence import Sentence

_COLUMNS_2008 = "ID FORM LEMMA GPOS PPOS SPLIT_FORM SPLIT_LEMMA PPOSS HEAD DEPREL PRED"
_COLUMNS_2009 = "ID FORM LEMMA PLEMMA POS PPOS FEAT PFEAT HEAD PHEAD DEPREL PDEPREL FILLPRED PRED"
_AT_2008, _AT_2009 = (
    {name: i for i, name in enumerate(names.split())} for names in (_COLUMNS_2008, _COLUMNS_2009)
)


def read_conll2008(
    path: str | Path, encoding: str | None = None, on_error: OnError = stop
) -> Iterator[Sentence]:
    """The split forms are the words, since heads and roles refer to them."""
    return read_sentences(path, _parse_2008, encoding, on_error)


def read_conll2009(
    path: str | Path, encoding: str | None = None, on_error: OnError = stop
) -> Iterator[Sentence]:
    """A predicted column is read where the gold one is blank."""
    return read_sentences(path, _parse_2009, encoding, on_error)


def write_conll2008(sentence: Sentence) -> str:
    blank = ["_"] * len(sentence.words)
    numbers, heads, deps = dependency_columns(sentence, root="ROOT")
    words, lemmas = sentence.words, sentence.lemmas or blank
    tags = sentence.tags or sentence.pos or blank
    senses = [".".join(sense_parts(sentence, frame)) for frame in sentence.frames]
    columns = [numbers, words, lemmas, tags, tags, words, lemmas, tags, heads, deps]
    columns += [at_predicates(sentence, senses, "_"), *_role_columns(sentence)]
    return format_table(columns, allow_blanks=True)


def write_conll2009(sentence: Sentence) -> str:
    blank = ["_"] * len(sentence.words)
    numbers, heads, deps = dependency_columns(sentence, root="ROOT")
    columns = [numbers, sentence.words]
    for layer in (sentence.lemmas, sentence.tags or sentence.pos, sentence.morphs, heads, deps):
        columns += [layer or blank] * 2
    if sentence.cells and [row[0] for row in sentence.cells] == numbers:
        read = [list(column) for column in zip(*sentence.cells, strict=True)]
        head, label = _AT_2009["HEAD"], _AT_2009["DEPREL"]
        labels = ["ROOT" if row[head] == "0" else row[label] for row in sentence.cells]
        has_own_parse = sentence.heads is not None and (heads, deps) != (read[head], labels)
        columns = read[:head] + (columns if has_own_parse else read)[head:]
    columns.append(at_predicates(sentence, ["Y"] * len(sentence.frames), "_"))
    columns.append(at_predicates(sentence, [frame.sense or "_" for frame in sentence.frames], "_"))
    return format_table(columns + _role_columns(sentence), allow_blanks=True)


def read_lemmas(table: Table, form: int, lemma: int) -> list[str] | None:
    """The lemmas, where "_" is blank except as the lemma of "_"."""
    lemmas = table.layer(lemma)
    return lemmas and [
        found or ("_" if word == "_" else "")
        for word, found in zip(table.column(form), lemmas, strict=True)
    ]


def flagged_predicates(table: Table, flag: int) -> list[FrameData]:
    """The predicates of a column of Y and "_", with the senses in the next column, if any."""
    predicates = []
    for i, row in enumerate(table.rows):
        if row[flag] not in ("Y", "_"):
            raise table.error(i, f"expected Y or _ in column {flag + 1}, found '{row[flag]}'")
        sense = row[flag + 1] if len(row) > flag + 1 else "_"
        if row[flag] == "Y" or sense != "_":
            predicates.append(FrameData(i, None if sense == "_" else sense))
    return predicates


def read_head_frames(table: Table, predicates: Sequence[FrameData], start: int) -> list[FrameData]:
    """The predicates with their arguments, whose columns begin at `start`."""
    end = len(table.rows[0])
    # A file for testing marks the predicates and no more.
    if end <= start and all(frame.sense is None for frame in predicates):
        return list(predicates)
    while end - start > len(predicates) and table.layer(end - 1) is None:
        end -= 1
    columns = table.role_columns(start, end, [frame.predicate for frame in predicates])
    return [
        frame._replace(arguments=read_head_roles(table, cells, frame.predicate))
        for frame, cells in zip(predicates, columns, strict=True)
    ]


def dependency_columns(sentence: Sentence, root: str) -> tuple[list[str], list[str], list[str]]:
    """The word numbers, the heads and their labels."""
    numbers = [str(i + 1) for i in range(len(sentence.words))]
    if sentence.heads is None or sentence.deps is None:
        return numbers, ["_"] * len(numbers), ["_"] * len(numbers)
    return (
        numbers,
        ["0" if head == i else numbers[head] for i, head in enumerate(sentence.heads)],
        [root if head == i else sentence.deps[i] for i, head in enumerate(sentence.heads)],
    )


def _parse_2008(table: Table) -> Sentence:
    at = _AT_2008
    table.width(at_least=len(at))
    table.check_numbering(at["ID"], 1)
    heads, deps = table.dependencies(at["HEAD"], at["DEPREL"])
    forms, words = table.column(at["FORM"]), table.column(at["SPLIT_FORM"])
    # A word that was split at a hyphen has one gold tag, which suits none of its pieces.
    tags = [
        row[at["GPOS"]] if form == word and row[at["GPOS"]] != "_" else row[at["PPOSS"]]
        for row, form, word in zip(table.rows, forms, words, strict=True)
    ]
    is_piece = [form == "_" != word for form, word in zip(forms, words, strict=True)]
    senses = enumerate(table.column(at["PRED"]))
    predicates = [FrameData(i, sense) for i, sense in senses if sense != "_"]
    return Sentence(
        words=words,
        spaces=[not piece for piece in is_piece[1:]] + [True],
        lemmas=read_lemmas(table, at["SPLIT_FORM"], at["SPLIT_LEMMA"]),
        tags=["" if tag == "_" else tag for tag in tags] if set(tags) != {"_"} else None,
        heads=heads,
        deps=deps,
        frames=read_head_frames(table, predicates, len(at)),
    )


def _parse_2009(table: Table) -> Sentence:
    table.width(at_least=_AT_2009["FILLPRED"] + 1)
    table.check_numbering(_AT_2009["ID"], 1)

    def best(name: str) -> int:
        return _AT_2009[name if table.layer(_AT_2009[name]) else f"P{name}"]

    heads, deps = table.dependencies(best("HEAD"), best("DEPREL"))
    predicates = flagged_predicates(table, _AT_2009["FILLPRED"])
    return Sentence(
        words=table.column(_AT_2009["FORM"]),
        lemmas=read_lemmas(table, _AT_2009["FORM"], best("LEMMA")),
        tags=table.layer(best("POS")),
        morphs=table.layer(best("FEAT")),
        heads=heads,
        deps=deps,
        frames=read_head_frames(table, predicates, len(_AT_2009)),
        cells=[row[: _AT_2009["FILLPRED"]] for row in table.rows],
    )


def _role_columns(sentence: Sentence) -> list[list[str]]:
    length = len(sentence.words)
    return [write_head_roles(frame, length, short=True, verbs=False) for frame in sentence.frames]
