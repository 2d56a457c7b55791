"""Saved pages of Wikipedia, read into what the model needs of them."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

import lxml.html
from lxml.etree import ParserError

from ..formats.text import COMPRESSED_SUFFIXES, FormatError, OnError, numbered_lines, stop
from . import markup
from .lists import Anchor, Edge, list_graph

_SUFFIXES = tuple(
    html + packed for html in (".html", ".htm", ".xhtml") for packed in ("", *COMPRESSED_SUFFIXES)
)
# A full stop after two small letters, a digit or a bracket: not an initial's, nor that of "St."
_SENTENCE_END = re.compile(r"(?<=[^\W\dA-Z]{2}[.!?]|.[\d)\"][.!?]) (?=[A-Z\"])")
_CHARSET = re.compile(rb"<(?:meta[^>]*charset|\?xml[^>]*encoding)=[\"']?([\w-]+)", re.IGNORECASE)
_INNER_WORD = re.compile(r"(?<=[a-z,] )[^\W\d_]+")


class Article(NamedTuple):
    """What is known of a link's target."""

    first_sentence: str = ""
    categories: tuple[str, ...] = ()


class Page(NamedTuple):
    title: str | None
    article: Article
    anchors: list[Anchor]
    edges: list[Edge]


def page_files(path: Path) -> list[Path]:
    """The file itself, or the HTML files in and below a folder."""
    if not path.exists():
        raise FormatError(path, None, "there is no such file or folder")
    if not path.is_dir():
        return [path]
    files = sorted(
        file
        for file in path.rglob("*")
        if file.name.lower().endswith(_SUFFIXES)
        and not file.name.startswith("._")
        and file.is_file()
    )
    if not files:
        raise FormatError(path, None, "the folder holds no .html files")
    return files


def read_pages(
    path: Path,
    encoding: str | None = None,
    on_error: OnError = stop,
    spellings: Counter[str] | None = None,
) -> Iterator[Page]:
    """The pages of a file or folder. `spellings` gains the words inside the prose's sentences."""
    for file in page_files(path):
        try:
            root = _parse(file, encoding)
        except FormatError as error:
            on_error(error)
            continue
        title = markup.own_title(root) or _title_in_name(file)
        categories = tuple(markup.categories(root))
        body = markup.article_body(root)
        paragraphs = body.xpath(".//p[not(ancestor::table)]")
        prose = [text for p in paragraphs if (text := markup.tidy(p.text_content()))]
        if spellings is not None:
            spellings.update(_INNER_WORD.findall("\n".join(prose)))
        opening = _SENTENCE_END.split(prose[0], maxsplit=1)[0] if prose else ""
        yield Page(title, Article(opening, categories), *list_graph(body))


def _parse(file: Path, encoding: str | None) -> lxml.html.HtmlElement:
    text = "\n".join(line for _, line in numbered_lines(file, encoding or _declared(file)))
    # The text is decoded already, so lxml must not heed the encoding that it declares.
    parser = lxml.html.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True)
    try:
        return lxml.html.document_fromstring(text.encode(), parser)
    except ParserError:
        raise FormatError(file, None, "the file holds no HTML") from None


def _declared(file: Path) -> str | None:
    """The page's own charset, if it is one that the text reader would not find unaided."""
    with file.open("rb") as stream:
        match = _CHARSET.search(stream.read(1024))
    name = match[1].decode().lower() if match else None
    return None if name in ("utf-8", "utf-16", "iso-8859-1", "windows-1252", "us-ascii") else name


def _title_in_name(file: Path) -> str | None:
    name = re.sub(r"\.x?html?(\.\w+)?$", "", file.name, flags=re.IGNORECASE)
    # A number is far more often a page's id than the article on that year.
    return None if name.isdigit() else markup.canonical_title(unquote(name))
