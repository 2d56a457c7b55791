"""Verbs of saying, and who says."""

from typing import NamedTuple

from ..statements import governors
from ..statements.en import WORDS
from ..statements.sentence import Sentence
from ..statements.tree import NOMINAL, Tree
from .prose import Run, Word

# These report words whatever their subject is, and whichever sense the labeler gave them.
_PLAIN = """acknowledge add admit announce answer argue ask claim comment conclude continue cry
    declare exclaim explain insist note observe point_out read recall remark reply report respond
    reveal say shout state tell think tweet warn whisper write"""
PLAIN_VERBS = frozenset(_PLAIN.split())
FINITE = ("VBD", "VBZ", "VBP", "MD")
_OPEN_CLAUSES = ("xcomp", "advcl", "conj", "obl", "parataxis", "ccomp")
_NO_SPEAKERS = frozenset({"it", "this", "that", "there", "which", "what", "these", "those"})


class Credit(NamedTuple):
    cue: Word | None = None
    speaker: Word | None = None


def is_cue(sentence: Sentence, word: int) -> bool:
    if sentence.tree.pos[word] != "VERB" or sentence.tree.deps[word] in ("amod", "compound"):
        return False
    return sentence.key(word) in PLAIN_VERBS or governors.is_saying(sentence, word)


def credit_of(sentence: Sentence, verb: int) -> Credit:
    return Credit(Word(sentence, verb), speaker_word(sentence, _sayer(sentence, verb)))


def speaker_word(sentence: Sentence, head: int | None) -> Word | None:
    """Of "the mayor, Ana Silva", the name."""
    if head is None:
        return None
    tree = sentence.tree
    head = tree.antecedent(head)
    is_common = tree.pos[head] in ("NOUN", "NUM")
    for child in tree.children[head] if is_common or tree.child(head, "flat") is None else ():
        is_name = tree.deps[child] in ("appos", "flat") and tree.pos[child] == "PROPN"
        if is_name and (is_common or tree.child(child, "flat") is not None):  # not "Silva, Ohio"
            return Word(sentence, child)
    return Word(sentence, head)


def _sayer(sentence: Sentence, verb: int) -> int | None:
    """Also of "left, saying", "went on to say", "was quoted as saying" and "a note saying"."""
    tree = sentence.tree
    is_opening = verb == 0 and tree.tags[verb] == "VBN"  # "Asked why, she left."
    if is_opening or sentence.form(verb).is_passive and sentence.form(verb).auxiliaries:
        return governors.speaker(sentence, verb)
    if (subject := sentence.subject(verb)) is not None and tree.pos[subject] != "VERB":
        return subject
    if (agent := governors.speaker(sentence, verb)) is not None and tree.pos[agent] != "VERB":
        return agent
    while tree.deps[verb] in _OPEN_CLAUSES and tree.heads[verb] != verb:
        verb = tree.heads[verb]
        if tree.lemmas[verb] == "quote" and sentence.form(verb).object is not None:
            return sentence.form(verb).object
        if (subject := sentence.subject(verb)) is not None:
            return subject
    return tree.heads[verb] if tree.deps[verb] == "acl" else None


def tag_in(run: Run, *, is_sure: bool) -> Credit | None:
    """The "said Ana" or "Ana told us" with which these words start. Where punctuation `is_sure`
    that they are one, any verb will do: "Ana smiled"."""
    sentence, tree = run.sentence, run.sentence.tree
    words = tree.trimmed(run.words)
    if not words:
        return None
    if tree.word(words[0]).lower() == "according" and len(words) > 2:
        return Credit(
            Word(sentence, words[0]), speaker_word(sentence, _first_noun(tree, words[2:]))
        )
    if tree.pos[words[0]] in ("CCONJ", "SCONJ", "ADP") and tree.lemmas[words[0]] != "as":
        return None
    verbs = [word for word in words if _is_a_main_verb(tree, word, words)]
    is_inverted = sentence.key(words[0]) in PLAIN_VERBS or verbs[:1] == [words[0]]
    verb = words[0] if is_inverted else next((v for v in verbs if is_cue(sentence, v)), None)
    if is_sure and verbs and (verb is None or tree.deps[verb] == "conj"):
        verb = verbs[0]
    if verb is None or not (is_sure or _is_bare(sentence, verb, words)):
        return None
    head = _first_noun(tree, words[1:] if is_inverted else range(words.start, verb))
    if not is_inverted and (own := _sayer(sentence, verb)) in words:
        head = own
    elif not is_inverted and sentence.form(verb).is_passive and sentence.form(verb).auxiliaries:
        head = head if sentence.key(verb) in ("quote", "hear") else None
    return Credit(Word(sentence, verb), speaker_word(sentence, head))


def _is_a_main_verb(tree: Tree, word: int, words: range) -> bool:
    if tree.pos[word] != "VERB" or (tree.tags[word] == "VBG" and word == words.start):
        return False
    first = tree.first_conjunct(word)
    return tree.heads[first] not in range(words.start, word) or tree.deps[first] in (
        "ROOT",
        "parataxis",
    )


def _is_bare(sentence: Sentence, verb: int, words: range) -> bool:
    """Whether it is a verb of saying that has no complement among these words."""
    tree = sentence.tree
    earlier = (word for word in range(words.start, verb) if tree.tags[word] in FINITE)
    if not is_cue(sentence, verb) or any(
        _is_of_a_main_clause(tree, word, verb) for word in earlier
    ):
        return False
    own = [child for child in tree.children[verb] if child in words and child > verb]
    has_thing = sentence.key(verb) not in PLAIN_VERBS and any(tree.deps[c] == "obj" for c in own)
    return not has_thing and not any(tree.deps[child] in ("ccomp", "xcomp") for child in own)


def _is_of_a_main_clause(tree: Tree, word: int, cue: int) -> bool:
    """Unlike the cue's own auxiliary, or the verb of "Ana, who leads it, said"."""
    clause = tree.heads[word] if tree.pos[word] == "AUX" else word
    return clause != cue and tree.deps[tree.first_conjunct(clause)] != "acl:relcl"


def _first_noun(tree: Tree, words: range) -> int | None:
    """The head of the first noun phrase, which the parser may have attached anywhere."""
    stop = next((word for word in words[1:] if tree.tags[word] in (",", ".", ":")), words.stop)
    for word in words:
        if tree.pos[word] in NOMINAL:
            phrase = range(words.start, max(stop, word + 1))
            while tree.heads[word] in phrase and tree.pos[tree.heads[word]] in NOMINAL:
                if word == (word := tree.heads[word]):
                    break
            return word
    return next((word for word in words if tree.pos[word] in ("DET", "ADJ")), None)  # "another"


def last_cue(run: Run) -> Credit | None:
    """The verb of saying that leads up to the end of these words."""
    sentence, tree = run.sentence, run.sentence.tree
    verbs = [word for word in reversed(run.words) if is_cue(sentence, word)]
    verbs.sort(
        key=lambda word: (
            tree.deps[word] in ("acl", "acl:relcl", "amod") and word + 3 < run.words.stop
        )
    )
    if not verbs:
        return None
    credit = credit_of(sentence, verbs[0])
    if verbs[0] == tree.trimmed(run.words).start:  # "Said Ana:"
        return tag_in(run, is_sure=True) or credit
    return credit


def subject_of(run: Run, *, saying: bool = False) -> Word | None:
    """The person whom a sentence of narration is about: its sayer, or else its subject."""
    sentence, tree = run.sentence, run.sentence.tree
    tops = [w for w in run.words if tree.heads[w] not in run.words or tree.heads[w] == w]
    clauses = [*tops, *(w for w in run.words if tree.deps[w] in ("parataxis", "conj"))]
    for word in sorted(clauses, key=lambda word: not is_cue(sentence, word)):
        subject = sentence.subject(word)
        if subject is None or subject not in run.words or (saying and not is_cue(sentence, word)):
            continue
        for head in (subject, tree.child(subject, "nmod:poss")):  # "Her answer was short."
            if head is not None and can_speak(sentence, head):
                return speaker_word(sentence, head)
    return None


def label_or_subject(run: Run) -> Word | None:
    """Of what stands before a colon: "Ana Silva, mayor", or "The mayor was blunt"."""
    tree = run.sentence.tree
    if any(tree.pos[word] in ("VERB", "AUX") for word in run.words):
        return subject_of(run)
    head = _first_noun(tree, run.words)
    return (
        speaker_word(run.sentence, head)
        if head is not None and can_speak(run.sentence, head)
        else None
    )


def can_speak(sentence: Sentence, word: int) -> bool:
    lemma, named = sentence.tree.lemmas[word].lower(), sentence.entities.get(word)
    if lemma in _NO_SPEAKERS or (named and named[1].label in ("LOC", "GPE")):
        return False
    return sentence.is_actor(word) or lemma in ("his", "her") or lemma in WORDS["actors"]
