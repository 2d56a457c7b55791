"""A sentence's words and their tree. All rules count positions in it, and a phrase is a `range`."""

from bisect import bisect_left, bisect_right

from ..annotations.syntax import Parse

NOMINAL = ("NOUN", "PROPN", "PRON", "NUM", "SYM")
SUBJECTS = frozenset({"nsubj", "nsubj:pass", "csubj", "csubj:pass"})

_BEFORE_A_NOUN = frozenset(
    {"det", "det:predet", "amod", "compound", "nummod", "nmod:poss", "nmod:desc", "cc:preconj"}
)
_AFTER_A_NOUN = frozenset(
    {"flat", "fixed", "goeswith", "compound", "nummod", "nmod", "nmod:unmarked", "acl", "conj"}
)
_PAIRED = {"``": "''", "''": "``", "-LRB-": "-RRB-", "-RRB-": "-LRB-"}
_MARKS = frozenset({",", ".", ":", "NFP", "HYPH", "LS", *_PAIRED})


class Tree:
    """`starts` and `ends` count characters of `text`, which stands at `origin` of the Doc's."""

    def __init__(self, parse: Parse, origin: int, text: str):
        self.origin, self.text, self.heads = origin, text, list(parse.heads)
        self.starts, self.ends, self.spellings = parse.starts, parse.ends, parse.spellings
        self.tags, self.pos, self.deps, self.lemmas = (
            parse.tags,
            parse.pos,
            parse.deps,
            parse.lemmas,
        )
        self._list_children()

    def link(self, top: int = 0) -> None:
        """After a rule has moved words. If it has made a circle, the first word of that on the way
        up from `top`, or else from any other word, becomes a root."""
        heads, reached_from = self.heads, dict[int, int]()
        for start in (top, *range(len(heads))):
            word, is_new = start, start not in reached_from
            while word not in reached_from:
                reached_from[word], word = start, heads[word]
            if is_new and reached_from[word] == start and heads[word] != word:
                heads[word], self.deps[word] = word, "ROOT"
        self._list_children()

    def _list_children(self) -> None:
        children: list[list[int]] = [[] for _ in self.heads]
        for word, head in enumerate(self.heads):
            if word != head:
                children[head].append(word)
        self.children = children

    def after(self, other: "Tree", size: int) -> "Tree":
        """The first words of an earlier tree and then this one, which is left as it is."""
        shift = self.origin - other.origin
        parse = Parse(
            other.origin,
            other.starts[:size] + [start + shift for start in self.starts],
            other.ends[:size] + [end + shift for end in self.ends],
            [head if head < size else word for word, head in enumerate(other.heads[:size])]
            + [head + size for head in self.heads],
            other.tags[:size] + self.tags,
            other.pos[:size] + self.pos,
            other.deps[:size] + self.deps,
            other.lemmas[:size] + self.lemmas,
            [other._spaced(i) for i in range(size)]
            + [self._spaced(i) for i in range(len(self.heads))],
            True,
        )
        return Tree(parse, other.origin, other.text[:shift].ljust(shift) + self.text)

    def child(self, word: int, relation: str) -> int | None:
        for child in self.children[word]:
            if self.deps[child] == relation:
                return child
        return None

    def lemma(self, word: int) -> str:
        """The lemma, or "" outside the sentence."""
        return self.lemmas[word] if 0 <= word < len(self.lemmas) else ""

    def first(self, word: int) -> int:
        """The first word of the subtree."""
        while (below := self.children[word]) and below[0] < word:
            word = below[0]
        return word

    def last(self, word: int) -> int:
        while (below := self.children[word]) and below[-1] > word:
            word = below[-1]
        return word

    def subtree(self, word: int) -> range:
        return range(self.first(word), self.last(word) + 1)

    def top(self, phrase: range, word: int) -> int:
        """The highest word of the phrase on the path up from one of its words."""
        while (head := self.heads[word]) != word and head in phrase:
            word = head
        return word

    def noun_phrase(self, noun: int, stop: int) -> range:
        """A noun with its modifiers and its list, up to `stop` at most, and without its preposition
        or any copula."""
        start, end = noun, noun + 1
        for child in self.children[noun]:
            dep = self.deps[child]
            if child < noun and dep in _BEFORE_A_NOUN:
                start = min(start, self.first(child))
            elif child < noun and dep != "punct":
                start = noun
            elif (
                child < stop
                and dep in _AFTER_A_NOUN
                and (dep != "conj" or self.pos[child] in NOMINAL)
            ):
                end = self.last(child) + 1
            elif child > noun and dep != "punct":
                break
        return self.trimmed(range(start, max(min(end, stop), noun + 1))) or range(noun, noun + 1)

    def antecedent(self, word: int) -> int:
        """The noun that a relative pronoun stands for, or else the word."""
        clause = self.first_conjunct(self.heads[word])
        is_relative = self.tags[word] in ("WP", "WDT") and self.deps[clause] == "acl:relcl"
        return self.heads[clause] if is_relative else word

    def first_conjunct(self, word: int) -> int:
        while self.deps[word] == "conj" and self.heads[word] != word:
            word = self.heads[word]
        return word

    def words_over(self, start: int, end: int) -> range:
        """The words that touch these characters of `text`."""
        return range(bisect_right(self.ends, start), bisect_left(self.starts, end))

    def word(self, word: int) -> str:
        if self.spellings:
            return self.spellings[word].rstrip(" ")
        return self.text[self.starts[word] : self.ends[word]]

    def wording(self, phrase: range) -> str:
        """The phrase without markup, and with single spaces."""
        if self.spellings:
            return "".join(self.spellings[phrase.start : phrase.stop]).rstrip(" ")
        return self.text[self.starts[phrase.start] : self.ends[phrase.stop - 1]]

    def is_quoted(self, word: int) -> bool:
        before = self.tags[:word]
        return before.count("``") > before.count("''") or (
            "``" not in self.tags and "''" in self.tags[word:]
        )

    def touches_next(self, word: int) -> bool:
        return 0 <= word < len(self.ends) - 1 and self.ends[word] == self.starts[word + 1]

    def trimmed(self, phrase: range) -> range:
        """Without outer punctuation, except for brackets and quotes that are closed inside."""
        start, stop, tags = phrase.start, phrase.stop, self.tags
        if start < stop and tags[start] not in _MARKS and tags[stop - 1] not in _MARKS:
            return phrase
        while start < stop and self._is_stray(start, range(start, stop)):
            start += 1
        while start < stop and self._is_stray(stop - 1, range(start, stop)):
            stop -= 1
        return range(start, stop)

    def _is_stray(self, word: int, phrase: range) -> bool:
        tag, tags = self.tags[word], self.tags[phrase.start : phrase.stop]
        if tag == "-RRB-":  # its partner may be inside a word, as in "FLIP(L)"
            text = self.wording(phrase)
            return sum(map(text.count, "([{")) < sum(map(text.count, ")]}"))
        if tag in _PAIRED:
            return tags.count(tag) > tags.count(_PAIRED[tag])
        return tag in _MARKS and not (tag == "HYPH" and self.touches_next(word - 1))

    def _spaced(self, word: int) -> str:
        return self.word(word) + " " * (not self.touches_next(word))
