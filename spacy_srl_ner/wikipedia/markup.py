"""What Wikipedia's HTML means, in the markup of 2014, of today's skins and of Parsoid."""

import re
import unicodedata
from urllib.parse import parse_qs, unquote, urlsplit

from lxml.html import HtmlElement

# Boxes that repeat from page to page, notes, and all that is not the article.
_FURNITURE_TAGS = frozenset({"script", "style", "nav", "head", "footer"})
_FURNITURE_CLASSES = frozenset(
    {"navbox", "vertical-navbox", "navbar", "sidebar", "sistersitebox", "side-box", "metadata"}
    | {"toc", "catlinks", "portal", "portalbox", "noprint", "printfooter", "hatnote", "dablink"}
    | {"references", "reflist", "reference", "mw-ref", "refbegin", "citation"}
    | {"mw-editsection", "editsection", "mw-empty-elt", "flagicon"}
)
_NAMESPACE = re.compile(
    r"(?:(?:user|wikipedia|file|image|mediawiki|template|help|category|portal|draft|module|book"
    r"|timedtext)(?: talk)?|talk|special|media|wp|mos):",
    re.IGNORECASE,
)
_HOST = re.compile(r"(?:[\w-]+\.)*wikipedia\.org")


def tidy(text: str) -> str:
    """The text with single spaces and composed accents."""
    return unicodedata.normalize("NFC", " ".join(text.split()))


def canonical_title(title: str) -> str:
    """The spelling under which Wikipedia files a title."""
    title = tidy(title.partition("#")[0].replace("_", " "))
    return title[:1].upper() + title[1:]


def linked_title(href: str) -> str | None:
    """The page of Wikipedia, in any namespace, that an address leads to."""
    try:
        url = urlsplit(href)
    except ValueError:
        return None
    if url.netloc and not _HOST.fullmatch(url.netloc):
        return None
    if url.path.startswith(("/wiki/", "./")):
        return canonical_title(unquote(url.path.removeprefix("/wiki/").removeprefix("./"))) or None
    query = parse_qs(url.query)
    if "redlink" in query and "title" in query:  # a link to an article that nobody has written
        return canonical_title(query["title"][0]) or None
    return None


def linked_article(link: HtmlElement) -> str | None:
    """The article that an <a> leads to, unless it is an image or leaves this Wikipedia."""
    if {"extiw", "external", "image", "mw-file-description"} & set(link.get("class", "").split()):
        return None
    if link.get("rel") in ("mw:WikiLink/Interwiki", "mw:ExtLink"):
        return None
    title = linked_title(link.get("href", ""))
    return None if title is None or _NAMESPACE.match(title) else title


def own_title(root: HtmlElement) -> str | None:
    """The title of the page itself. A bare article body, as `action=render` gives, has none."""
    for href in root.xpath("head/link[@rel='canonical' or @rel='dc:isVersionOf']/@href"):
        if title := linked_title(href):
            return title
    for element in root.xpath("id('firstHeading')") + root.xpath("head/title"):
        return canonical_title(re.sub(r" [-–] Wikipedia.*", "", element.text_content())) or None
    return None


def categories(root: HtmlElement) -> list[str]:
    links = "head/link[@rel='mw:PageProp/Category'] | body//link[@rel='mw:PageProp/Category']"
    addresses = root.xpath(f"({links} | id('mw-normal-catlinks')//li/a)/@href")
    titles = filter(None, map(linked_title, addresses))
    return list(dict.fromkeys(title.partition(":")[2] for title in titles))


def article_body(root: HtmlElement) -> HtmlElement:
    """The article, with its furniture cut out of the tree."""
    body = next(iter(root.xpath("id('mw-content-text')")), root)
    waiting = list(body)
    while waiting:
        element = waiting.pop()
        if _is_furniture(element):
            element.drop_tree()
        else:
            waiting.extend(element)
    return body


def _is_furniture(element: HtmlElement) -> bool:
    return (
        element.tag in _FURNITURE_TAGS
        or not _FURNITURE_CLASSES.isdisjoint(element.get("class", "").split())
        or element.get("role") == "navigation"
        or element.get("id") == "coordinates"
    )
