"""What the elements of JATS mean for a reader of the text."""

import re
from typing import Any

from . import sections
from .formulas import local_name, tex_text
from .markup import CITATION, Block, Markup, Role, last_character
from .sections import Selection, section_named

_FLOATS = ("fig", "fig-group", "table-wrap", "table-wrap-group", "supplementary-material")
_GROUPS = """p list list-item def-list def-item term term-head def-head disp-quote statement app
    attrib table-wrap-foot caption speech speaker verse-group verse-line preformat address addr-line
    question question-wrap question-preamble option answer answer-set explanation sig-block sig
    glossary notes fn-group ack bio kwd ref tr hr note abstract"""
_BLOCKS = {
    **dict.fromkeys(_GROUPS.split(), Block()),
    **dict.fromkeys(["title", "subtitle"], Block("heading")),
    **dict.fromkeys(["td", "th", "entry"], Block()),
    **dict.fromkeys(["boxed-text", "def", "media", "graphic"], Block(floats=True)),
}
# Identifiers, numbers, and what is written for machines or repeats the text.
_NOT_SHOWN = frozenset(
    """label object-id permissions alt-text long-desc sec-meta subj-group index-term alt-title
    index-term-range-end rt rp glyph-data glyph-ref pub-id""".split()  # noqa: SIM905
)
# These come only on request. With each, its section and the elements that count as its passages.
_OPTIONAL = {
    "table": (sections.TABLE, ("{*}td", "{*}th", "{*}entry")),
    "array": (sections.TABLE, ("{*}td", "{*}th", "{*}entry")),
    "ref-list": (sections.REFERENCES, ("ref",)),
    "fn": (sections.NOTES, ("fn",)),
    "kwd-group": (sections.KEYWORDS, ("kwd",)),
}
# Of several forms of one thing, the first of these is read.
_PREFERRED = ("math", "tex-math", "textual-form", "table", "array", "chem-struct", "preformat")
_SET_APART = frozenset({"disp-formula", "disp-formula-group", "chem-struct-wrap"})
_PICTURES = frozenset({"inline-graphic", "private-char", "graphic", "inline-media"})
_FORMULAS = _SET_APART | {"inline-formula", "chem-struct"}
_CITED_TYPES = {"ref": "bibr", "fn": "fn", "aff": "aff", "corresp": "corresp"}
_NOTE_TYPES = ("fn", "table-fn", "aff", "corresp", "author-notes", "author-note")
_NUMBERS = re.compile(r"[\[(]?[\d\s,;–—−-]*[a-z]?[\])]?")
_NUMBERED = re.compile(
    r"(?i:fig(?:ure)?|table|eqn?|equation|section|box|scheme|appendix|file|video|chapter)s?\.?\s*\(?\Z"
)
_TAKES_SECTION = ("", sections.BODY)


class Jats(Markup):
    def __init__(self, selection: Selection, article: Any):
        super().__init__(selection)
        self._article = article
        self._targets: dict[str, str] | None = None

    def role(self, element: Any, name: str, outer: Block) -> Role:
        if name in _NOT_SHOWN or _is_outranked(element, name):
            return ""
        if name in _OPTIONAL:
            section, counted = _OPTIONAL[name]
            is_asked = self.selection.asks_for(section, sum(1 for _ in element.iter(*counted)))
            kind = "table" if section == sections.TABLE else "paragraph"
            return Block(kind, section, floats=True) if is_asked else " " * (name != "fn")
        if name == "xref":
            return CITATION if self._is_citation(element) else None
        if name == "tex-math":
            return tex_text("".join(element.itertext()))
        if name in _PICTURES and (name != "graphic" or list(element.iterancestors(*_FORMULAS))):
            return self._picture(element)
        if name == "code":
            self.selection.unreadable["listings of code"] += 1
            return " "
        if name == "sec":
            return Block(section=_section(element) if _is_main(element, outer) else "")
        if name in _FLOATS:
            is_own = outer.section != sections.SUB_ARTICLE
            return Block("caption", sections.CAPTION * is_own, floats=True)
        if name == "title" and outer.kind == "abstract":
            return Block("abstract_heading")
        if name == "def" and local_name(element.getparent()) == "def-item":
            return Block()
        return _BLOCKS[name] if name in _BLOCKS else super().role(element, name, outer)

    def round(self, element: Any, name: str, pieces: list[str]) -> tuple[str, str]:
        parent = local_name(element.getparent())
        if name in _SET_APART:
            return " ", " " * (not (element.tail or "").startswith((".", ",", ";")))
        if parent in ("element-citation", "nlm-citation", "person-group", "name"):
            return " ", ""  # their parts come without anything between them
        if name == "xref":
            before, text = last_character(pieces), "".join(element.itertext())
            is_panel = before.isdigit() and len(text) == 1 and text.isalpha()  # "Figure 2" and "B"
            return " " * (before.isalnum() and text[:1].isalnum() and not is_panel), ""
        return super().round(element, name, pieces)

    def _picture(self, element: Any) -> str:
        if text := self.first(element, "alt-text"):
            return text
        self.selection.unreadable["formulas and symbols that are pictures"] += 1
        return " "

    def _is_citation(self, xref: Any) -> bool:
        """A mark that points at a reference or a note. "Smith (2019)" is part of its sentence."""
        text = "".join(xref.itertext()).strip()
        kind = xref.get("ref-type") or self._type_of_target(xref)
        if kind in _NOTE_TYPES:
            return True
        if not (_NUMBERS.fullmatch(text) or text in ("*", "†", "‡")) or re.search(r"\d{4}", text):
            return False
        if kind in ("bibr", "ref", "bib"):
            return True
        return kind in ("", "other") and not _NUMBERED.search(_text_before(xref)[-20:])

    def _type_of_target(self, xref: Any) -> str:
        if self._targets is None:
            marked = self._article.xpath(".//*[@id]")
            self._targets = {each.get("id"): local_name(each) for each in marked}
        target = self._targets.get(xref.get("rid", "").partition(" ")[0], "")
        return _CITED_TYPES.get(target, target)


def _text_before(element: Any) -> str:
    previous = element.getprevious()
    return (element.getparent().text if previous is None else previous.tail) or ""


def _is_outranked(element: Any, name: str) -> bool:
    """Whether a sibling gives the same thing in a form that we read better."""
    parent = element.getparent()
    around = local_name(parent)
    if around in ("alternatives", "block-alternatives", "citation-alternatives"):
        ranks = {each: rank for rank, each in enumerate(_PREFERRED)}
        return element is not min(parent, key=lambda e: ranks.get(local_name(e), len(ranks)))
    if around not in _FORMULAS or (name != "tex-math" and name not in _PICTURES):
        return False
    better = ("math",) if name == "tex-math" else ("math", "tex-math")
    return any(local_name(sibling) in better for sibling in parent)


def _is_main(section: Any, outer: Block) -> bool:
    """Whether its heading may name the section. "Results" within "Methods" is still methods."""
    return outer.section in _TAKES_SECTION and local_name(section.getparent()) != "boxed-text"


def _section(section: Any) -> str:
    title = section.find("title")
    heading = "" if title is None else "".join(title.itertext())
    kind = section.get("sec-type", "").partition("|")[0]
    return section_named(kind) or section_named(heading) or ""
