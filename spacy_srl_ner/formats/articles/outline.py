"""Where the sections of a text lie, and an article cut down to some of them."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from .article import ABSTRACT_LABEL, LABEL, Article, Passage
from .sections import ABSTRACT, SECTION_KEY, Selection, section_named, section_of


class Stretch(NamedTuple):
    start: int
    end: int
    section: str | None
    passage: Passage  # of which it is the whole or a part


def stretches(text: str, passages: Iterable[Passage]) -> Iterator[Stretch]:
    """The passages, each with its section. Labels divide an abstract that stands alone."""
    labelled = ABSTRACT
    for passage in passages:
        start, end, _, infons = passage
        section = section_of(infons)
        is_undivided = SECTION_KEY not in infons and "section_type" not in infons
        if is_undivided and infons.get("type") == LABEL:
            section = labelled = section_named(text[start:end]) or ABSTRACT
        elif is_undivided and section == ABSTRACT:
            for label in ABSTRACT_LABEL.finditer(text[start:end]):
                if (cut := passage.start + label.start()) > start:
                    yield Stretch(start, cut - 1, labelled, passage)
                start, labelled = cut, section_named(label[1]) or ABSTRACT
            section = labelled
        yield Stretch(start, end, section, passage)


def with_sections(article: Article, selection: Selection) -> Article:
    """Only the wanted passages. Those of BioC keep the offsets that their file gave them."""
    if selection.takes_all_given:
        return article
    whole = list(stretches(article.text, article.passages))
    kept = [
        stretch
        for stretch in whole
        if stretch.section is None
        or selection.keeps(stretch.section, in_abstract=_is_in_abstract(stretch.passage))
    ]
    if len(kept) == len(whole):
        return article
    pieces, passages, at = [], [], 0
    for start, end, section, passage in kept:
        is_ours = SECTION_KEY in passage.infons and "section_type" not in passage.infons
        offset = at if is_ours else passage.offset + start - passage.start
        is_whole = (start, end) == (passage.start, passage.end)
        infons = passage.infons if is_whole else {**passage.infons, SECTION_KEY: section or ""}
        passages.append(Passage(at, at + end - start, offset, infons))
        pieces += [article.text[start:end], " " if infons.get("type") == LABEL else "\n"]
        at += end - start + 1
    return article._replace(text="".join(pieces[:-1]), passages=passages, mentions=())


def _is_in_abstract(passage: Passage) -> bool:
    return passage.infons.get("type", "").startswith((ABSTRACT, LABEL))
