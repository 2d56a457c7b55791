"""Tags as HTML's own syntax allows them, and as careless pages and feeds write them."""

import re
from collections.abc import Iterator

from .edits import BREAK, Edit
from .english import word_set
from .markup import BLOCK_TAGS, INLINE_TAGS, unseen_edits

# The rest of HTML's elements. These are mostly words too, as in "type <address>".
_OTHER_INLINE_TAGS = word_set(
    """acronym area audio base bdi bdo blink button canvas data datalist dfn embed iframe input
    label map math meter nobr noscript object output param picture progress rp rt ruby samp slot
    source svg template time track video"""
)
_OTHER_BLOCK_TAGS = word_set(
    """address center col colgroup details dialog dir fieldset form frame frameset hgroup legend
    list-item marquee menu optgroup option search select summary textarea"""
)
# The attributes that need no value.
_FLAGS = word_set(
    """async autofocus autoplay checked compact controls defer disabled download hidden inert
    itemscope loop multiple muted noshade nowrap open readonly required reversed selected"""
)
_VALUE = r"""(?:"[^"]{0,2000}+"|'[^']{0,2000}+'|\\"[^"]{0,2000}+"|“[^”]{0,2000}+”|[^\s<>]++)"""
_TAG = re.compile(
    r"<(?P<close>/\s*+)?(?P<name>[A-Za-z][\w:.-]*+)"
    rf"""(?P<attributes>(?:(?:\s++|(?<=["']))[^\s"'<>/=]++(?:\s*+=\s*+{_VALUE})?){{0,60}}+)\s*+/?>"""
)
_CDATA_EDGE = re.compile(r"<!\[CDATA\[|\]\]>")
_TWICE_ESCAPED = re.compile(r"&((?:amp;)+)(?=(?:#\d+|#[xX][0-9a-fA-F]+|[A-Za-z]{2,8});)")


def any_tag_edits(text: str) -> Iterator[Edit]:
    yield from unseen_edits(text)
    if "<![CDATA[" in text:
        yield from ((*found.span(), "") for found in _CDATA_EDGE.finditer(text))
    tags = list(_TAG.finditer(text))
    closed = {tag["name"].lower() for tag in tags if tag["close"] or tag[0][-2] == "/"}
    yield from ((*tag.span(), _effect(tag)) for tag in tags if _is_markup(tag, closed))


def escaped_tag_edits(text: str) -> Iterator[Edit]:
    """Feeds spell their tags with "&lt;". So do texts about tags, but seldom close them."""
    if "</" in text or "/>" in text:
        yield from any_tag_edits(text)


def twice_escaped_edits(text: str) -> Iterator[Edit]:
    return ((*found.span(1), "") for found in _TWICE_ESCAPED.finditer(text))


def _local_name(tag: re.Match[str]) -> str:
    return tag["name"].lower().rpartition(":")[2]


def _effect(tag: re.Match[str]) -> str:
    name = _local_name(tag)
    return "\n" if name == "br" else BREAK * (name in BLOCK_TAGS or name in _OTHER_BLOCK_TAGS)


def _is_markup(tag: re.Match[str], closed: set[str]) -> bool:
    """`closed` has the elements that the text closes. "a <b and c> d" is no tag."""
    name, attributes = _local_name(tag), tag["attributes"]
    if tag["close"]:
        return True
    if any(mark in attributes for mark in ('="', "='")):
        return True
    is_closed, is_common = tag["name"].lower() in closed, name in INLINE_TAGS or name in BLOCK_TAGS
    is_element = is_common or name in _OTHER_INLINE_TAGS or name in _OTHER_BLOCK_TAGS
    if attributes:
        has_attributes = "=" in attributes or _FLAGS.issuperset(attributes.lower().split())
        return is_closed or (is_element and (has_attributes or bool(closed and name[1:])))
    if is_closed or name in ("br", "p") or (is_common and len(name) > 1):
        return True
    opens_word = tag.string[tag.end() : tag.end() + 2].isalpha()
    return is_element and bool(closed or opens_word)
