"""The node features of the thesis's table 6.3. English words stand in for its morphemes.

A node's features are the words of the target's first sentence, the link's parent tag and, both
whole and as words, the target's title, its categories, the link's text and the last header.
"""

import re
from collections.abc import Callable

from .lists import Anchor
from .pages import Article

_WORD = re.compile(r"\w+")


def _words(*texts: str) -> list[str]:
    return _WORD.findall(" ".join(texts).lower())


TEMPLATES: dict[str, Callable[[Anchor, Article], list[str] | tuple[str, ...]]] = {
    "bias": lambda anchor, article: [""],
    "definition word": lambda anchor, article: _words(article.first_sentence),
    "heading": lambda anchor, article: [anchor.target],
    "heading word": lambda anchor, article: _words(anchor.target),
    "category": lambda anchor, article: article.categories,
    "category word": lambda anchor, article: _words(*article.categories),
    "anchor": lambda anchor, article: [anchor.text],
    "anchor word": lambda anchor, article: _words(anchor.text),
    "parent tag": lambda anchor, article: [anchor.parent_tag],
    "header": lambda anchor, article: [anchor.header],
    "header word": lambda anchor, article: _words(anchor.header),
}


def node_features(anchor: Anchor, article: Article) -> list[str]:
    """The anchor's features, each once. `article` is the one that it links to."""
    found = (
        f"{name}={value}" for name, read in TEMPLATES.items() for value in read(anchor, article)
    )
    return list(dict.fromkeys(found))
