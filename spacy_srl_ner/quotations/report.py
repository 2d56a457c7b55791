"""A quotation as it is found: on characters, and on the words of sentences."""

from dataclasses import dataclass, field

from .prose import Range, Word

DIRECT, INDIRECT, MIXED = "direct", "indirect", "mixed"


@dataclass
class Report:
    kind: str
    content: list[Range]
    cue: Word | None = None
    speaker: Word | None = None
    quoted: list[Range] = field(default_factory=list)  # what stands between marks
    left: int = 0  # of one that stands by itself, where its first mark starts
    right: int = 0  # and where its last mark ends, or the "she said" after that
    cues: list[Word] = field(default_factory=list)  # of a direct one, those of all its paragraphs
