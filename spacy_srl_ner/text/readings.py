"""Each version of the rules by which tokens become words.

Weights carry the number of the reading that they were trained with. So a released reading never
changes, nor does a function or list that it names: a better rule goes into a new one.
"""

from typing import NamedTuple

from ..learning.tokens import LITERAL, NEWEST_READING, check_reading
from .broken_words import broken_word_edits, soft_break_edits
from .characters import character_edits
from .citations import citation_edits
from .cleaning import Cleaning, Stage
from .hyphens import line_end_edits
from .lines import marker_edits
from .links import any_link_edits, link_edits
from .markup import emphasis_edits, entity_edits, tag_edits
from .posts import emoji_edits, post_edits
from .tags import any_tag_edits, escaped_tag_edits, twice_escaped_edits


class Reading(NamedTuple):
    # Without one, each token but white space is a word as it stands, and the only layout that ends
    # a sentence is a blank line.
    cleaning: Cleaning | None
    closes_up_prefixes: bool  # features know "down-regulate" as "downregulate"
    trims_slashes: bool  # no entity starts or ends in one
    aligns_abbreviations: bool  # or else features take the shortest long form, and the first
    tokenizer: str  # the registered name of the one that cuts a text at this reading's debris


_SECOND = Cleaning(
    Stage(tag_edits, "<"),
    Stage(entity_edits, "&"),
    Stage(character_edits),
    Stage(link_edits, "["),
    Stage(emphasis_edits, "*_`~"),
    Stage(emoji_edits),
    Stage(marker_edits),
    Stage(line_end_edits, "\n"),
    Stage(citation_edits),
    Stage(post_edits),
)
_THIRD = Cleaning(
    Stage(any_tag_edits, "<"),
    Stage(twice_escaped_edits, "&"),
    Stage(entity_edits, "&"),
    Stage(escaped_tag_edits, "<"),
    Stage(soft_break_edits, "\u00ad¬"),
    Stage(character_edits),
    Stage(any_link_edits, "[<"),
    Stage(emphasis_edits, "*_`~"),
    Stage(emoji_edits),
    Stage(marker_edits),
    Stage(broken_word_edits, "-"),
    Stage(citation_edits),
    Stage(post_edits),
    heeds_loose_hyphens=True,
)
_READINGS = {
    LITERAL: Reading(
        cleaning=None,
        closes_up_prefixes=False,
        trims_slashes=False,
        aligns_abbreviations=False,
        tokenizer="spacy.Tokenizer.v1",
    ),
    2: Reading(
        cleaning=_SECOND,
        closes_up_prefixes=True,
        trims_slashes=True,
        aligns_abbreviations=False,
        tokenizer="spacy_srl_ner.Tokenizer.v1",
    ),
    3: Reading(
        cleaning=_THIRD,
        closes_up_prefixes=True,
        trims_slashes=True,
        aligns_abbreviations=True,
        tokenizer="spacy_srl_ner.Tokenizer.v2",
    ),
}


def rules_of(reading: int = NEWEST_READING) -> Reading:
    check_reading(reading)
    return _READINGS[reading]
