"""From the anchors' marginals to the entries of a dictionary."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from spacy.lang.en.stop_words import STOP_WORDS

from .lists import Anchor

NO_ENTITY = "OTHER"  # the class that gets no entries

_QUALIFIER = re.compile(r" \([^()]*\)$")
_INDEX = re.compile(r"(?:Lists?|Index|Outline|Timeline|Glossary|History) of ")
_MONTH = "January|February|March|April|May|June|July|August|September|October|November|December"
_DATE = re.compile(rf"(?:\d+ )?(?:{_MONTH})(?: \d+)?")


def names_of(anchor: Anchor) -> list[str]:
    """The title less its qualifier, and a short form such as "Paris" for "Paris, Texas".

    Other link texts too often do not name their target: "French" for France, "2007" for a season.
    """
    name = _QUALIFIER.sub("", anchor.target)
    if anchor.text[:1].upper() + anchor.text[1:] == name and not anchor.text[1:].islower():
        name = anchor.text  # no title starts with a small letter, but "iPod" does
    return [name, anchor.text] if name.startswith(f"{anchor.text}, ") else [name]


def is_proper_name(name: str, spellings: Mapping[str, int]) -> bool:
    """Whether the title is written as a name, and will not match every sentence that it opens.

    Wikipedia capitalises only the first word of a common noun ("Country rock"). For a single word
    that says nothing, so `spellings`, the counts of words inside sentences, decides.
    """
    words = name.split()
    if _INDEX.match(name) or _DATE.fullmatch(name) or not any(map(str.isalpha, name)):
        return False
    if len(words) > 1:
        return not words[-1].islower()
    is_common = spellings.get(name.lower(), 0) > spellings.get(name, 0)
    return len(name) > 1 and not is_common and (name.isupper() or name.lower() not in STOP_WORDS)


def entries(
    anchors: Sequence[Anchor], marginals: np.ndarray, labels: Sequence[str], threshold: float
) -> Iterator[dict[str, Any]]:
    """One entry a name, in alphabetical order.

    Its confidence is the mean marginal of the links that bear it, so a name shared by things of
    different classes has a low one.
    """
    bearers: dict[str, list[int]] = defaultdict(list)
    for index, anchor in enumerate(anchors):
        for name in names_of(anchor):
            bearers[name].append(index)
    for name, indices in sorted(bearers.items()):
        mean = marginals[indices].mean(axis=0)
        best = int(mean.argmax())
        confidence = round(float(mean[best]), 4)
        if labels[best] != NO_ENTITY and confidence >= threshold:
            title = Counter(anchors[i].target for i in indices).most_common(1)[0][0]
            yield {"label": labels[best], "pattern": name, "id": title, "confidence": confidence}
