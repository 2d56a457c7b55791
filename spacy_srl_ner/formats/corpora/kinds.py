"""Every annotated format by name: recognising it, reading it as Docs, and writing Docs in it."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from pathlib import Path

from spacy.tokens import Doc
from spacy.vocab import Vocab

from ..articles import bioc, brat, kinds, pubtator
from ..articles.article import Article, Articles, Source, checked
from ..articles.docs import MentionTally, gold_doc
from ..corrections.kinds import CORRECTION_FORMATS, REVIEW, correction_format, read_corrections
from ..records import sheets
from ..text import STDIN, FormatError, OnError, peek, stop, unchecked_chunks
from . import conll2012, conll_heads, conll_spans, conllu, iob, up2
from .columns import Table, read_tables
from .corpus import read_docs
from .from_doc import to_sentences
from .sentence import CELLS_KEY, Sentence, group_sentences, to_doc

DOCBIN = "docbin"
PROPS = "props"  # has no words, so it is only written

_READERS = {
    "conll2004": conll_spans.read_conll2005,
    "conll2005": conll_spans.read_conll2005,
    "conll2008": conll_heads.read_conll2008,
    "conll2009": conll_heads.read_conll2009,
    "conll2012": conll2012.read_conll2012,
    "conllu": conllu.read_conllu,
    "up": conllu.read_up,
    "up-english": conllu.read_up_english,
    "up2": conllu.read_up2,
}
_SENTENCE_WRITERS: dict[str, Callable[[Sentence], str]] = {
    "conll2004": conll_spans.write_conll2004,
    "conll2005": conll_spans.write_conll2005,
    "conll2008": conll_heads.write_conll2008,
    "conll2009": conll_heads.write_conll2009,
    "conllu": conllu.write_conllu,
    "up": conllu.write_up,
    "up-english": conllu.write_up_english,
    "up2": conllu.write_up2,
    PROPS: conll_spans.write_props,
}
COLUMN_FORMATS = (*_READERS, *iob.SCHEMES)
# These mark entities by character offsets.
OFFSET_WRITERS: dict[str, Callable[[Article], str]] = {
    "pubtator": pubtator.format_pubtator,
    "bioc-xml": bioc.format_bioc_xml,
    "bioc-json": bioc.format_bioc_json,
    kinds.BRAT: brat.format_brat,
}
OFFSET_FORMATS = tuple(OFFSET_WRITERS)

_SENTENCES_TO_RECOGNISE = 200


def read_corpus(
    path: str | Path,
    vocab: Vocab,
    format: str | None = None,
    *,
    sentences_per_doc: int | None = None,
    spans_key: str = "bio",
    encoding: str | None = None,
    on_error: OnError = stop,
    tally: MentionTally | None = None,
    keep_cells: bool = False,
) -> Iterator[Doc]:
    """The Docs of an annotated file. A bad sentence is left out if `on_error` returns.

    Entities whose offsets do not suit the tokens or the text are counted in `tally`. Without one,
    they are logged at the end of the file. `keep_cells` stores CoNLL-2009's columns as they are.
    """
    try:
        format = format or recognise(path, encoding)
    except FormatError as error:
        return on_error(error)
    if format == DOCBIN:
        yield from _read_docbin(Path(path), vocab, on_error)
    elif format in CORRECTION_FORMATS:
        for read in read_corrections(str(path), vocab, format, spans_key, encoding):
            if isinstance(read, FormatError):
                on_error(read)
            else:
                yield read
    elif format in OFFSET_FORMATS:
        counts = tally or MentionTally()
        for found in _read_articles(str(path), format, encoding):
            if isinstance(found, FormatError):
                on_error(found)
            else:
                yield gold_doc(vocab, found, spans_key, counts, str(path))
        if tally is None:
            counts.report()
    elif format in iob.SCHEMES:
        yield from iob.read_iob(
            path, vocab, spans_key=spans_key, encoding=encoding, on_error=on_error
        )
    else:
        sentences = _READERS[format](path, encoding, on_error)
        for group in group_sentences(sentences, sentences_per_doc):
            doc = to_doc(vocab, group)
            if keep_cells:
                doc.user_data[CELLS_KEY] = [row for s in group for row in s.cells or ()]
            yield doc
    return None


def format_doc(doc: Doc, format: str, spans_key: str = "bio") -> str:
    """A Doc in one of `COLUMN_FORMATS`, or `PROPS`. Join several to make a file."""
    if format in iob.SCHEMES:
        return iob.format_iob(doc, scheme=format, spans_key=spans_key)
    sentences = to_sentences(doc, spans_key)
    if format == "conll2012":
        return conll2012.write_conll2012(sentences) if sentences else ""
    return "".join(map(_SENTENCE_WRITERS[format], sentences))


def recognise(path: str | Path, encoding: str | None = None) -> str:
    """The format that most of the first sentences have."""
    if str(path) == STDIN or Path(path).is_fifo():
        raise FormatError(path, None, "a pipe can be read only once: name its format with --from")
    if Path(path).suffix.lower() == ".spacy":
        return DOCBIN
    if sheets.format_of(str(path)) == "excel":
        return REVIEW
    if brat.annotation_files(path):
        return kinds.BRAT
    head, _ = peek(unchecked_chunks(path, encoding), kinds.HEAD_CHARS)
    if format := kinds.article_format(str(path), head):
        if format not in OFFSET_FORMATS:
            raise FormatError(path, None, f"this is {format}, which annotate reads, and no corpus")
        return format
    if format := correction_format(str(path), head):
        return format
    errors: list[FormatError] = []
    tables = (table for table in read_tables(path, encoding, errors.append) if table.rows)
    votes = Counter(map(_format_of, islice(tables, _SENTENCES_TO_RECOGNISE)))
    if not votes:
        raise errors[0] if errors else FormatError(path, None, "there are no sentences in it")
    del votes[None]
    if votes["up2"]:
        return "up2"
    # A sentence without predicates looks like plain CoNLL-U in either layout of UP.
    if votes["up"] or votes["up-english"]:
        del votes["conllu"]
    if not votes:
        raise FormatError(path, None, "its columns fit no known corpus format: name it with --from")
    return str(votes.most_common(1)[0][0])


def _format_of(table: Table) -> str | None:
    if up2.is_rearranged(table) or up2.has_spans(table):
        return "up2"
    width = Counter(map(len, table.rows)).most_common(1)[0][0]
    columns = list(zip(*(row for row in table.rows if len(row) == width), strict=True))
    is_bracketed = [sum("*" in cell for cell in cells) * 2 >= len(cells) for cells in columns]
    if width >= 8 and _are_numbers(columns[1]) and _are_numbers(columns[2]) and is_bracketed[5]:
        return "conll2012"
    if width >= 8 and _are_numbers(columns[0]) and not any(is_bracketed[6:]):
        return _dependency_format(columns)
    if width >= 2 and sum(bool(iob.TAG.fullmatch(c)) for c in columns[-1]) * 2 > len(columns[0]):
        return "iob2"
    if width >= 2 and (is_bracketed[-1] or set(columns[-1]) == {"-"}):
        return "conll2005"
    return None


def _dependency_format(columns: Sequence[Sequence[str]]) -> str:
    """The layouts differ in where the heads, the Y flags and the senses stand."""
    width = len(columns)
    has_heads = [_are_numbers(cells) and "0" in cells for cells in columns] + [False, False]
    if not has_heads[6]:
        has_2008_labels = width > 10 and has_heads[8] and columns[9][0][0].isalpha()
        if has_2008_labels or (width > 10 and columns[1] == columns[5] != columns[4]):
            return "conll2008"
        if (
            width > 12
            and set(columns[12]) <= {"Y", "_"}
            and (any(has_heads[8:10]) or "Y" in columns[12] or {*columns[8], *columns[10]} == {"_"})
        ):
            return "conll2009"
    if len(columns) > 8 and "Y" in columns[8]:
        return "up"
    if len(columns) > 10 and any("." in cell for cell in columns[10]):
        return "up-english"
    return "conllu"


def _are_numbers(cells: Sequence[str]) -> bool:
    return sum(cell.isdecimal() for cell in cells) * 2 > len(cells)


def _read_articles(path: str, format: str, encoding: str | None) -> Articles:
    try:
        if format == kinds.BRAT:
            yield brat.read_brat(path, encoding)
        else:
            head, chunks = peek(unchecked_chunks(path, encoding), kinds.HEAD_CHARS)
            for found in kinds.READERS[format](Source(path, chunks), head):
                yield checked(found, path)
    except FormatError as error:
        yield error


def _read_docbin(path: Path, vocab: Vocab, on_error: OnError) -> Iterator[Doc]:
    try:
        yield from read_docs(path, vocab)
    except (ValueError, KeyError, TypeError):
        on_error(FormatError(path, None, "this is not a DocBin, or it is cut short"))
