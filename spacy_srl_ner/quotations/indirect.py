"""Reported speech: "she said that ...", "according to her", and such with some words in marks."""

from collections.abc import Collection, Sequence

from ..statements.context import stance_of
from ..statements.en import WORDS
from ..statements.moods import is_parenthetical
from ..statements.negation import is_odd
from ..statements.sentence import Part, Sentence
from ..statements.stances import REPORTED
from ..statements.tree import Tree
from . import cues
from .cues import FINITE, PLAIN_VERBS, Credit
from .marks import Stretch
from .prose import Range, Run, Word
from .report import INDIRECT, MIXED, Report

_ACCORDING = ("accord", "according")
_OF_THOUGHT = ("think", "read", "suppose", "suspect")
_NAMING = ("call", "describe", "label", "term", "dub", "brand")
_NOT_SAID = ("ARG0", "R-", "ARGM")


def reports_in(
    sentence: Sentence, parts: Sequence[Stretch], taken: Collection[int]
) -> list[Report]:
    """`parts` are its phrases in marks. `taken` are where the direct ones' cues start."""
    tree, found, without_clause = sentence.tree, [], []
    for word, pos in enumerate(tree.pos):
        if tree.lemmas[word] in _ACCORDING:
            credit, phrases = _according(sentence, word)
        elif pos == "VERB" and cues.is_cue(sentence, word):
            credit, phrases = cues.credit_of(sentence, word), _clauses(sentence, word)
        else:
            continue
        if not (credit.cue and credit.speaker) or credit.cue.start in taken:
            continue
        if not _was_said(sentence, word):
            continue
        if not phrases:
            without_clause.append((word, credit))
        elif report := _mixed(credit, phrases, parts):
            found.append(report)
        elif _is_speech(credit, is_quoted=False) and not _cuts_marks(tree, phrases):
            found.append(Report(INDIRECT, [Run(sentence, each).range for each in phrases], *credit))
    for word, credit in without_clause if parts else ():
        claimed = {start for each in found for start, _ in each.quoted}
        free = [part for part in parts if part.start not in claimed]
        if report := _mixed(credit, _arguments(sentence, word), free):
            found.append(report)
    return found


def _mixed(credit: Credit, phrases: Sequence[range], parts: Sequence[Stretch]) -> Report | None:
    """Its marks may close sentences later. They stay in, unless they are all around it."""
    assert credit.cue
    content: list[Range] = []
    quoted: list[Range] = []
    for start, end in (Run(credit.cue.sentence, each).range for each in phrases):
        own = [
            p
            for p in parts
            if p.start < end and start < p.end and not p.left < credit.cue.start < p.right
        ]
        start, end = min([start, *(p.left for p in own)]), max([end, *(p.right for p in own)])
        if content and start <= content[-1][1]:
            start = content.pop()[0]
        content.append(
            next(((p.start, p.end) for p in own if (p.left, p.right) == (start, end)), (start, end))
        )
        quoted += [(p.start, p.end) for p in own if (p.start, p.end) not in quoted]
    is_mixed = quoted and _is_speech(credit, is_quoted=True)
    return Report(MIXED, content, *credit, quoted) if is_mixed else None


def _cuts_marks(tree: Tree, phrases: Sequence[range]) -> bool:
    """As where the clause is that of a title."""
    tags = [tree.tags[word] for words in phrases for word in words]
    return (tags.count("``") + tags.count("''")) % 2 == 1


def _according(sentence: Sentence, word: int) -> tuple[Credit, list[range]]:
    """A comma tells a source from the measure in "paid according to age"."""
    tree, source = sentence.tree, sentence.tree.heads[word]
    phrase = tree.subtree(source)
    is_set_off = phrase.start == 0 or "," in (tree.lemma(word - 1), tree.lemma(phrase.start))
    if (
        source <= word
        or tree.heads[source] == source
        or not (is_set_off or sentence.is_actor(source))
    ):
        return Credit(), []
    clause = tree.heads[source]
    while tree.heads[clause] != clause and not _is_finite(tree, clause):
        clause = tree.heads[clause]
    return Credit(Word(sentence, word), cues.speaker_word(sentence, source)), _around(
        tree, clause, phrase
    )


def _clauses(sentence: Sentence, verb: int) -> list[range]:
    """By the frame, or else by the tree."""
    tree, clause = sentence.tree, sentence.clauses.get(verb)
    said = [part for part in clause.parts if _is_said(part)] if clause else []
    for part in said:
        pieces = [
            p.words for p in said if p.role.removeprefix("C-") == part.role.removeprefix("C-")
        ]
        is_clause = _is_finite(tree, part.head) and sentence.subject(part.head) is not None
        if is_clause and tree.deps[part.head] != "acl:relcl":
            return _tidied(tree, pieces)
    if (child := tree.child(verb, "ccomp")) is not None and _is_finite(tree, child):
        return _around(tree, child, range(verb, verb + 1))
    if tree.deps[verb] == "parataxis" and is_parenthetical(sentence, verb):
        return _around(tree, tree.heads[verb], tree.subtree(verb))
    return []


def _arguments(sentence: Sentence, verb: int) -> list[range]:
    """The whole of "called the plan a disaster" or "promised to act", after the verb."""
    clause = sentence.clauses.get(verb)
    said = [p.words for p in clause.parts if _is_said(p) and p.head > verb] if clause else []
    whole = range(min(w.start for w in said), max(w.stop for w in said)) if said else range(0)
    return _tidied(sentence.tree, [whole])


def _is_said(part: Part) -> bool:
    return not part.role.removeprefix("C-").startswith(_NOT_SAID) or part.role == "ARGM-PRD"


def _is_finite(tree: Tree, word: int) -> bool:
    verbs = [word, *(c for c in tree.children[word] if tree.deps[c] in ("aux", "aux:pass", "cop"))]
    return any(tree.tags[verb] in FINITE for verb in verbs)


def _around(tree: Tree, head: int, gap: range) -> list[range]:
    whole = tree.subtree(head)
    sides = (
        range(whole.start, min(gap.start, whole.stop)),
        range(max(gap.stop, whole.start), whole.stop),
    )
    return _tidied(tree, sides)


def _tidied(tree: Tree, phrases: Sequence[range]) -> list[range]:
    """Without outer punctuation, the first "that", and a piece that is only "But"."""
    pieces = sorted((words for words in map(tree.trimmed, phrases) if words), key=min)
    pieces = [words for words in pieces if len(words) > 1 or tree.pos[words[0]] != "CCONJ"]
    if pieces and tree.lemmas[pieces[0][0]] == "that" and tree.deps[pieces[0][0]] == "mark":
        pieces[0] = tree.trimmed(pieces[0][1:])
    return [words for words in pieces if words]


def _is_speech(credit: Credit, *, is_quoted: bool) -> bool:
    """ "The report says", but not "the figures indicate", nor "you think"."""
    assert credit.cue and credit.speaker
    (sentence, verb), speaker = credit.cue, credit.speaker.at
    key, lemma = sentence.key(verb), sentence.tree.lemmas[speaker]
    if key in _ACCORDING:
        return True
    if lemma in ("you", "one", "which", "that", "this") or (key in _OF_THOUGHT and not is_quoted):
        return False
    if lemma in WORDS["first person"] and sentence.tree.tags[verb] not in ("VBD", "VBN"):
        return False  # the writer's own words
    return key in PLAIN_VERBS or sentence.is_actor(speaker) or (is_quoted and key in _NAMING)


def _was_said(sentence: Sentence, verb: int) -> bool:
    """Not "did not say", "will say" or "if she says"."""
    if sentence.key(verb) in _ACCORDING:
        return True
    stance = stance_of(sentence, verb)
    is_fact = stance.is_asserted or (stance.context == REPORTED and not stance.modal)
    return is_fact and not is_odd(stance.cues)
