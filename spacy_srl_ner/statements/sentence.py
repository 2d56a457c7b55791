"""A sentence as the rules see it: its tree, with frames and entities placed on the words."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from typing import Any

from ..annotations.roles import is_auxiliary
from ..annotations.span_groups import NAME_CLASSES, PlacedEntity
from ..annotations.storage import VERB_ROLES
from .en import ACTORS, WORDS
from .tree import SUBJECTS, Tree
from .value import Value

FrameRecord = tuple[int, Sequence[Any]]  # where its predicate starts in the Doc, and its fields

_PERSONAL_PRONOUNS = WORDS["personal pronouns"]
_ADVERBIALS = frozenset({"obl", "obl:unmarked", "advcl", "parataxis"})


class Part(Value, frozen=True):
    """An argument. One that a rule supplies has the score 0."""

    role: str
    words: range
    head: int
    score: float


class Clause:
    """A frame of any kind of predicate. `top` heads its clause in the tree: the predicate, or a
    copula's complement, or a noun's light verb."""

    __slots__ = (
        "at",
        "is_inferred",
        "is_presupposed",
        "origin",
        "own_words",
        "parts",
        "record",
        "relation",
        "roles",
        "score",
        "sense",
        "top",
    )

    def __init__(self, tree: Tree, at: int, origin: int, record: Sequence[Any]):
        self.at, self.origin, self.record = at, origin, record
        self.is_inferred = False  # by a rule, where the labeler gave no frame
        self.is_presupposed = False  # whatever the clause around it says, as an apposition is
        self.relation: str | None = None  # for its triple, where the sentence has no verb for it
        self.sense, self.score, _, arguments = record[2:]
        self.own_words, shift = [at], origin - tree.origin
        self.parts: list[Part] = []
        self.roles: dict[str, Part] = {}
        starts, ends, heads = tree.starts, tree.ends, tree.heads
        # `Tree.words_over` and `Tree.top` are spelt out, as this is the rules' busiest loop.
        for role, start, end, head, score in arguments:
            first, stop = bisect_right(ends, start + shift), bisect_left(starts, end + shift)
            if first >= stop:
                continue
            if role in VERB_ROLES:
                self.own_words = sorted({*self.own_words, *range(first, stop)})
                continue
            head = bisect_right(ends, head + shift, first, stop - 1)
            while first <= (above := heads[head]) < stop and above != head:
                head = above
            self.parts.append(part := Part(role, range(first, stop), head, score))
            if role not in self.roles:
                self.roles[role] = part
        if light_verb := self.roles.get("ARGM-LVB"):
            at = light_verb.head
        self.top = tree.heads[at] if tree.deps[at] == "cop" else at

    def add(self, part: Part) -> None:
        self.parts.append(part)
        self.roles.setdefault(part.role, part)

    def remove(self, part: Part) -> None:
        self.parts.remove(part)
        if self.roles.get(part.role) == part:
            del self.roles[part.role]

    def part_over(self, word: int) -> Part | None:
        for part in self.parts:
            if word in part.words:
                return part
        return None


class Form:
    """What the children of a clause's head say of it."""

    __slots__ = (
        "adverbials",
        "adverbs",
        "auxiliaries",
        "is_passive",
        "marker",
        "object",
        "subject",
    )

    def __init__(self, tree: Tree, word: int):
        self.subject: int | None = None
        self.object: int | None = None
        self.marker: int | None = None  # the first preposition, subordinator or "to"
        self.auxiliaries: list[int] = []  # and any copula
        self.adverbs: list[int] = []
        self.adverbials: list[int] = []  # phrases and clauses
        self.is_passive = False
        deps = tree.deps
        for child in tree.children[word]:
            dep = deps[child]
            if dep == "punct":
                continue
            if dep in SUBJECTS:
                self.subject = child
            elif dep in _ADVERBIALS:
                self.adverbials.append(child)
            elif dep == "obj" or dep == "iobj":
                self.object = child if self.object is None else self.object
            elif dep == "aux" or dep == "cop" or dep == "aux:pass":
                self.auxiliaries.append(child)
                self.is_passive |= dep == "aux:pass"
            elif dep == "advmod" or dep == "cc" or dep == "cc:preconj":
                self.adverbs.append(child)
            elif (dep == "mark" or dep == "case") and self.marker is None:
                self.marker = child
        if tree.tags[word] == "VBN" and not self.auxiliaries and self.subject is None:
            self.is_passive = self.object is None


class _Forms(dict[int, Form]):
    tree: Tree

    def __missing__(self, word: int) -> Form:
        form = self[word] = Form(self.tree, word)
        return form


class Sentence:
    name_at: Callable[[int], str | None] = {}.get  # type: ignore[assignment]

    def __init__(self, tree: Tree, frames: Sequence[FrameRecord], entities: Sequence[PlacedEntity]):
        """Of entities that overlap, the later wins."""
        self.tree = tree
        self.clauses: dict[int, Clause] = {}  # by predicate
        self.entities: dict[int, tuple[range, PlacedEntity]] = {}  # by each of their words
        self.stances: dict[int, Any] = {}
        forms = _Forms()
        forms.tree, self.form = tree, forms.__getitem__
        for entity in entities:
            words = tree.words_over(entity.start - tree.origin, entity.end - tree.origin)
            if words and self._can_be_a_name(words, entity):
                self.entities.update(dict.fromkeys(words, (words, entity)))
        if len(entities) > 1 and "conj" in tree.deps:
            self._mend_lists()
        for origin, record in frames:
            at = bisect_right(tree.ends, origin - tree.origin)
            _, _, sense, _, _, arguments = record
            if at < len(tree.heads) and not is_auxiliary(sense, bool(arguments)):
                self.clauses[at] = Clause(tree, at, origin, record)

    def key(self, word: int) -> str:
        """What classes of words know a governor by: its lemma, with any particle."""
        lemma, particle = self.tree.lemmas[word].lower(), self.tree.child(word, "compound:prt")
        return lemma if particle is None else f"{lemma}_{self.tree.lemmas[particle]}"

    def subject(self, word: int) -> int | None:
        """A clause's own subject, or the one that it shares with the first of its list."""
        while (subject := self.form(word).subject) is None and self.tree.deps[word] == "conj":
            if word == (word := self.tree.heads[word]):
                break
        return subject

    def is_actor(self, word: int) -> bool:
        """Whether it is a person or a body of people, which can speak and have duties."""
        lemma = self.tree.lemmas[word]
        if lemma in _PERSONAL_PRONOUNS or lemma.lower() in ACTORS:
            return True
        if named := self.entities.get(word):
            return named[1].label in NAME_CLASSES
        return self.tree.pos[word] == "PROPN"

    def _mend_lists(self) -> None:
        """ "EGFR and liver cancer" is a gene and a disease, where the parser saw two cancers."""
        tree, heads, deps = self.tree, self.tree.heads, self.tree.deps
        for word, (words, entity) in self.entities.items():
            first = heads[word]
            if deps[word] != "conj" or deps[first] != "compound" or (noun := heads[first]) <= word:
                continue
            other = self.entities.get(first)
            if noun in words and other and other[1].label != entity.label:
                for child in tree.children[noun]:
                    heads[child] = first if child < first else noun
                for child in tree.children[word]:
                    heads[child] = noun
                heads[first], deps[first] = (
                    first if heads[noun] == noun else heads[noun],
                    deps[noun],
                )
                heads[noun], deps[noun], heads[word], deps[word] = first, "conj", noun, "compound"
                tree.link()

    def _can_be_a_name(self, words: range, entity: PlacedEntity) -> bool:
        """Other programs' span groups also hold sections, sentences and pronouns."""
        if entity.is_certain:
            return True
        tree = self.tree
        is_whole = len(words) > 2 and len(words) >= len(tree.trimmed(range(len(tree.heads))))
        has_clause = any(tree.deps[i] in SUBJECTS and tree.heads[i] in words for i in words)
        return not (is_whole or has_clause or all(tree.pos[i] == "PRON" for i in words))
