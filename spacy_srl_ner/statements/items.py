"""Lists after "shall not:" or "is required to:", whose items the parser cannot join to their lead.

The tree is mended, so that every other rule reads an item as the rest of the lead's clause.
"""

from collections.abc import Iterable

from .tree import SUBJECTS, Tree

MOST_ITEMS = 60  # that are searched for their lead, where each is a sentence of its own

_BEFORE_AN_ITEM = frozenset({":", ",", "CC", "LS", "-RRB-", "-LRB-", "RB", "CD", "NFP", "."})
_FILLERS = frozenset({"do", "any", "all", "each", "one", "of", "the", "follow", "following"})


def lead_of(tree: Tree) -> tuple[int, int] | None:
    """The modal, "to" or "from" that a colon or a dash leaves hanging, and that mark."""
    for mark, lemma in enumerate(tree.lemmas):
        if lemma in (":", "—", "--", "–", "-") and not (lemma == "-" and tree.touches_next(mark)):
            word = mark - 1
            while word > 0 and (tree.tags[word] == "RB" or tree.lemmas[word] in _FILLERS):
                word -= 1
            if word > 0 and (tree.tags[word] == "MD" or tree.lemmas[word] in ("to", "from")):
                return word, mark
    return None


def opens_with_an_item(tree: Tree) -> bool:
    return bool(_verbs(tree, 0)[:1]) and all(
        tag in _BEFORE_AN_ITEM for tag in tree.tags[: _verbs(tree, 0)[0]]
    )


def with_lead(tree: Tree, earlier: Iterable[Tree], is_marked: bool) -> Tree | None:
    """An item that is a sentence of its own, after its lead. `earlier` runs backwards, and
    `is_marked` is whether a number or a bullet opens the item."""
    for distance, other in enumerate(earlier):
        if not distance and other.lemmas[-1] == "." and not is_marked:
            return None  # the list has ended, and this is an order
        if lead := lead_of(other):
            joined = tree.after(other, lead[1] + 1)
            graft(joined, *lead)
            return joined
        if not opens_with_an_item(other):
            return None
    return None


def _verbs(tree: Tree, start: int) -> list[int]:
    """Those that open an item."""
    return [
        word
        for word in range(start, len(tree.tags))
        if tree.tags[word] in ("VB", "VBP", "VBG")
        if word == start or tree.tags[word - 1] in _BEFORE_AN_ITEM
        if not any(tree.deps[i] in SUBJECTS and i >= start for i in tree.children[word])
        if tree.deps[word]
        in ("ROOT", "conj", "parataxis", "list", "appos", "dep", "cop", "aux:pass")
        or tree.heads[word] < start
    ]


def graft(tree: Tree, lead: int, mark: int) -> None:
    """Make the items one list of verbs, under the words of the lead."""
    verbs = [
        tree.heads[i] if tree.deps[i] in ("cop", "aux:pass") and tree.heads[i] > i else i
        for i in _verbs(tree, mark + 1)
    ]
    is_gerund = tree.lemmas[lead] == "from"
    verbs = [i for i in dict.fromkeys(verbs) if (tree.tags[i] == "VBG") == is_gerund]
    if not verbs or tree.tags[mark + 1] not in _BEFORE_AN_ITEM | {"VB", "VBP", "VBG"}:
        return
    first, heads, deps = verbs[0], tree.heads, tree.deps
    subject = next((i for i in reversed(range(lead)) if deps[i] in SUBJECTS), None)
    governor = _governor(tree, lead)
    # Nothing after the mark may hang on the lead, nor the lead on it, or a cycle could arise.
    for word, head in enumerate(heads):
        if (word <= mark) != (head <= mark) or head == word or head in range(lead, mark + 1):
            heads[word] = first if governor is None or word > mark else governor
            deps[word] = "dep" if deps[word] == "ROOT" else deps[word]
    for word in range(lead, mark + 1):
        heads[word], deps[word] = first, "advmod" if tree.tags[word] == "RB" else "punct"
    for word in verbs:
        heads[word], deps[word] = first, "conj"
        tree.tags[word] = tree.tags[word].replace("VBP", "VB")
    if governor is None:
        deps[lead], deps[first] = "aux", "ROOT"
        if subject is not None:
            heads[subject] = first
    else:
        deps[lead], heads[first], deps[first] = "mark", governor, "xcomp"
        if heads[governor] == governor:
            deps[governor] = "ROOT"
        _for_phrase(tree, governor, lead, first)
    tree.link(first if governor is None else governor)


def _governor(tree: Tree, lead: int) -> int | None:
    """The "required" of "is required to", or the "unlawful" of "is unlawful for any bank to"."""
    if tree.tags[lead] == "MD":
        return None
    before = range(lead - 1, -1, -1)
    words = (i for i in before if tree.pos[i] in ("VERB", "ADJ") and tree.deps[i] != "amod")
    word = next(words, lead - 1)
    return lead - 1 if tree.pos[lead - 1] == "NOUN" and tree.lemmas[word] == "have" else word


def _for_phrase(tree: Tree, governor: int, lead: int, verb: int) -> None:
    if tree.lemmas[governor + 1] == "for" and governor + 1 < tree.heads[governor + 1] < lead:
        subject = tree.heads[governor + 1]
    else:
        subject = next((i for i in range(governor + 1, lead) if tree.deps[i] == "nsubj"), -1)
    if subject >= 0:
        tree.heads[subject], tree.deps[subject] = verb, "nsubj"
