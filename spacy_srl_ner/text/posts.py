"""Emoji, handles, hashtags and addresses, as social media has them."""

import re
from collections.abc import Iterator

from .edits import BREAK, Edit
from .english import OPENERS, UNFINISHED, word_after, word_before, word_set

# Without the signs for the sexes and for music, which are read as words.
EMOJI = (
    "\u231a\u231b\u23e9-\u23fa\u2600-\u263f\u2643-\u266c\u2670-\u27bf\u2b05-\u2b07\u2b1b\u2b1c"
    "\u2b50\u2b55\U0001f000-\U0001faff"
)

_EMOJI = re.compile(f"[{EMOJI}][{EMOJI}\u2640\u2642]*")
_ATTACHMENT = r"(?:(?:https?://|www\.|pic\.twitter\.com/)\S*[^\s.,;:!?)\]>\"”]|#[^\W\d]\w+)"
_ATTACHMENTS = re.compile(rf"(?<!\S)({_ATTACHMENT})(?:[^\S\n{BREAK}]+{_ATTACHMENT})*+(?!\S)")
_NAME = re.compile(r"[@#](?<![^\s(\"“'‘].)([^\W\d_])(?=\w)")
# After these, an address or a hashtag is a phrase of the sentence.
_GOVERNING = UNFINISHED | word_set(
    """see visit visits visited try use uses used using open opened read check checked click follow
    followed join joined support love loves loved hate tweet tweeted post posted share shared launch
    launched download called named hashtag"""
)


def emoji_edits(text: str) -> Iterator[Edit]:
    for found in () if text.isascii() else _EMOJI.finditer(text):
        following = word_after(text, found.end())
        yield *found.span(), BREAK if following in OPENERS else " "


def post_edits(text: str) -> Iterator[Edit]:
    """What trails a sentence goes. A handle or hashtag within one is read as a name."""
    if "#" in text or "://" in text or "www." in text or ".com/" in text:
        for found in _ATTACHMENTS.finditer(text):
            start, end = found.span()
            rest = text[end : end + 40].lstrip(" \t\r")
            goes_on = rest.lstrip()[:1].islower()
            follows_stop = text[max(start - 3, 0) : start].rstrip().endswith((".", "!", "?"))
            ends_line = rest[:1] in ("", "\n", BREAK)
            if goes_on or not (ends_line or follows_stop or word_after(rest, 0) in OPENERS):
                continue
            if word_before(text, start).lower() in _GOVERNING:
                start = found.end(1)
            if start < end:
                yield start, end, BREAK
    if "@" in text or "#" in text:
        yield from ((*found.span(), found[1].upper()) for found in _NAME.finditer(text))
