"""The sections of articles: their names, which one a passage is in, and which are wanted."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Self

SECTION_KEY = "section"  # among a passage's infons
TITLE, ABSTRACT, BODY, CAPTION, TABLE = "title", "abstract", "body", "caption", "table"
ACKNOWLEDGEMENTS, REFERENCES, NOTES = "acknowledgements", "references", "notes"
GLOSSARY, KEYWORDS, TRANSLATION = "glossary", "keywords", "translation"
APPENDIX, SUB_ARTICLE, SUMMARY = "appendix", "sub-article", "summary"

# What a heading says if it opens each section. The first to match at the earliest place counts.
_HEADINGS = {
    "introduction": r"intro(?:duction)?\b",
    "background": r"background|context\b|rationale|importance\b|motivation",
    "objective": r"objectives?\b|aims?\b|purposes?\b|goals?\b|hypothes[ie]s\b",
    "methods": (
        r"method|materials?\b|experimental(?: (?:procedure|section|design|detail)|$)|design\b"
        r"|settings?$|participants|subjects|patients?(?:$| and)|interventions?$|procedures?$"
        r"|(?:outcome )?measure(?:ment)?s|outcomes? (?:and )?measure|data (?:source|extraction)"
        r"|study selection"
    ),
    "results": r"results?\b|findings|observations|data synthesis",
    "discussion": r"discussion|limitations",
    "conclusions": r"conclu|interpretation$|significance$|implications",
    "case": r"cases?(?:$| (?:report|presentation|description|summary|histor|stud|series))",
    ACKNOWLEDGEMENTS: r"acknowledge?ments?\b",
    REFERENCES: r"references$|bibliography$|literature cited$",
    APPENDIX: r"appendi|supplement(?:a\w+)? (?:material|data|info|file)|supporting information",
    GLOSSARY: r"abbreviations\b|glossary",
    NOTES: (
        r"funding\b|competing interest|conflicts? of interest|disclosure|author\S* contribution"
        r"|data availability|availability of data|trial registration|footnotes"
    ),
}
_HEADING = re.compile("|".join(rf"\b(?P<{name}>{words})" for name, words in _HEADINGS.items()))
_LONGEST_HEADING = 7  # words. A longer one is a finding: "Loss of p53 results in early tumours".
NAMES = (TITLE, ABSTRACT, SUMMARY, *_HEADINGS, BODY, CAPTION, TABLE)
NAMES += (KEYWORDS, TRANSLATION, SUB_ARTICLE)

# As PubMed Central's BioC has them.
_SECTION_TYPES = {
    **{"TITLE": TITLE, "ABSTRACT": ABSTRACT, "INTRO": "introduction", "METHODS": "methods"},
    **{"RESULTS": "results", "DISCUSS": "discussion", "CONCL": "conclusions", "CASE": "case"},
    **{"FIG": CAPTION, "TABLE": CAPTION, "REF": REFERENCES, "ACK_FUND": ACKNOWLEDGEMENTS},
    **{"SUPPL": APPENDIX, "APPENDIX": APPENDIX, "ABBR": GLOSSARY, "KEYWORD": KEYWORDS},
    **{"COMP_INT": NOTES, "AUTH_CONT": NOTES, "REVIEW_INFO": SUB_ARTICLE},
}
_PASSAGE_TYPES = {"title": TITLE, "front": TITLE, "table": TABLE, "ref": REFERENCES}
_ALL, _DEFAULT = "all", "default"
_OF_BODY = {"introduction", "background", "objective", "methods", "results", "discussion"}
_OF_BODY |= {"conclusions", "case"}
_SAME = {"introduction": "background", "background": "introduction"}


@lru_cache(maxsize=1000)
def section_named(heading: str) -> str | None:
    """The section that a heading or a label opens, if it is one of the usual."""
    words = re.findall(r"[^\W\d_]+", heading.lower())
    found = len(words) <= _LONGEST_HEADING and _HEADING.search(" ".join(words))
    is_verb = found and re.match(r"results? (?:in|from)\b", found.string[found.start() :])
    return found.lastgroup if found and not is_verb else None


def section_of(infons: Mapping[str, str]) -> str | None:
    """That of a passage, which one of our readers or BioC's own keys may give."""
    kind, given = infons.get("type", "").lower(), infons.get(SECTION_KEY)
    if kind == TABLE:
        return TABLE
    if "section_type" in infons:
        return _SECTION_TYPES.get(infons["section_type"].upper(), BODY)
    if given:
        return given.lower() if given.lower() in NAMES else section_named(given) or BODY
    if kind.startswith(ABSTRACT):
        return ABSTRACT
    return CAPTION if kind.endswith(CAPTION) else _PASSAGE_TYPES.get(kind)


@dataclass(frozen=True)
class Selection:
    """The sections to read. It counts what the readers leave out."""

    has_default: bool = True  # whether it has what each reader gives unasked
    added: frozenset[str] = frozenset()
    removed: frozenset[str] = frozenset()
    left_out: Counter[str] = field(default_factory=Counter, compare=False)  # passages by section
    unreadable: Counter[str] = field(default_factory=Counter, compare=False)  # by what they are

    @classmethod
    def parse(cls, options: Iterable[str]) -> Self:
        """Names with commas between, "default", "all", and names after a minus."""
        words = [word.strip().lower() for option in options for word in option.split(",")]
        wanted = {word for word in words if not word.startswith("-")}
        removed = {name for word in set(words) - wanted for name in _names(word[1:])}
        added = {name for word in wanted - {_DEFAULT} for name in _names(word)}
        return cls(_DEFAULT in wanted or not wanted, frozenset(added), frozenset(removed))

    @property
    def is_default(self) -> bool:
        return self.has_default and not (self.added or self.removed)

    @property
    def takes_all_given(self) -> bool:
        """Whether it wants every passage that a reader gives."""
        return self.has_default and not self.removed

    def asks_for(self, section: str, count: int = 1) -> bool:
        """Whether to read so many passages that are given only on request."""
        is_asked = section in self.added and section not in self.removed
        if count and not is_asked:
            self.left_out[section] += count
        return is_asked

    def keeps(self, section: str, *, in_abstract: bool) -> bool:
        """The abstract and the body each take in their parts."""
        names = {section, ABSTRACT if in_abstract else BODY if section in _OF_BODY else section}
        is_kept = (self.has_default or names & self.added) and not names & self.removed
        if not is_kept:
            self.left_out[section] += 1
        return bool(is_kept)

    def names(self) -> list[str]:
        """As `parse` takes them, in one order."""
        removed = (f"-{name}" for name in sorted(self.removed))
        return [*[_DEFAULT] * self.has_default, *sorted(self.added), *removed]

    def warning(self) -> str | None:
        def listed(counts: Counter[str]) -> str:
            return ", ".join(f"{name} {count:,}" for name, count in counts.most_common())

        parts = []
        if self.left_out:
            parts.append(f"passages that --sections can choose ({listed(self.left_out)})")
        if self.unreadable:
            parts.append(f"what is not prose ({listed(self.unreadable)})")
        return f"Left out {' and '.join(parts)}." if parts else None


def _names(word: str) -> tuple[str, ...]:
    if word == _ALL:
        return NAMES
    close = (word, word.removesuffix("s"), f"{word}s", section_named(word))
    if (name := next((name for name in close if name in NAMES), None)) is None:
        raise ValueError(
            f"--sections has no '{word}'. It takes {_ALL}, {_DEFAULT}, {', '.join(NAMES)}."
        )
    return name, _SAME.get(name, name)
