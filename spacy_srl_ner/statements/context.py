"""The stance of each clause: what its place in the tree gives it, and then its own words."""

from msgspec.structs import replace

from . import governors, negation
from .en import SENSES, WORDS
from .moods import is_a_condition, is_parenthetical, with_own_words, words_of
from .negation import NO_CUES, is_odd
from .sentence import Form, Sentence
from .stances import (
    ASSERTED,
    CONDITIONAL,
    DENIED,
    DUTIES,
    INTENDED,
    QUESTIONED,
    REPORTED,
    Stance,
)
from .tree import NOMINAL, Tree

_COMPLEMENTS = frozenset({"ccomp", "xcomp", "csubj", "csubj:pass"})
_SIDE_BY_SIDE = frozenset({"conj", "parataxis", "list", "dep"})
_PAST = ("VBD", "VBN")
_RESEARCHING = WORDS["asking"] | {"analyse", "analyze", "study"}
# A sentence without any of these lemmas very seldom negates, denies or asks.
DOUBTING = _RESEARCHING.union(
    *(WORDS[key] for key in ("negators", "negative determiners", "negative pronouns")),
    *(WORDS[key] for key in ("denying", "failing", "lacking", "unlikely")),
    ("cannot", "fail", "if", "rule", "whether", "without", "?"),
)
_DEFINITE = ("the", "this", "that")


def stance_of(sentence: Sentence, word: int) -> Stance:
    """That of the clause, or the noun, that this word heads."""
    if (stance := sentence.stances.get(word)) is None:
        sentence.stances[word] = ASSERTED  # ends a circle of governors
        form = sentence.form(word)
        if _is_a_clause(sentence.tree, word, form):
            stance = with_own_words(sentence, word, form, _from_above(sentence, word))
        else:
            stance = _of_a_noun(sentence, word)
        sentence.stances[word] = stance
    return stance


def _is_a_clause(tree: Tree, word: int, form: Form) -> bool:
    if tree.pos[word] == "VERB" or form.auxiliaries or form.subject is not None:
        return True
    is_predicative = tree.deps[tree.first_conjunct(word)] in ("xcomp", "advcl", "ccomp", "ROOT")
    return is_predicative and tree.pos[word] not in NOMINAL


def _from_above(sentence: Sentence, word: int) -> Stance:
    tree = sentence.tree
    head, dep = tree.heads[word], tree.deps[word]
    if (outer := tree.child(word, "nsubj:outer")) is not None:  # "The goal is to win."
        return governors.complement(sentence, word, outer, _outside(sentence, word))
    if head == word:
        return _outside(sentence, word)
    if dep == "xcomp" and governors.is_purpose(sentence, word, head):
        return _purpose(sentence, head)
    if dep in _COMPLEMENTS:
        return governors.complement(sentence, word, head, stance_of(sentence, head))
    if dep in _SIDE_BY_SIDE:
        return _beside(sentence, word, head)
    if dep == "advcl":
        return _adverbial_clause(sentence, word, head)
    if dep == "acl" and (sentence.form(word).marker is not None or sentence.subject(word)):
        return _clause_of_a_noun(sentence, word, head)
    return _modifier(sentence, word, head)


def _outside(sentence: Sentence, word: int) -> Stance:
    """What lies around a main clause: nothing, unless a frame makes it somebody's words."""
    for clause in sentence.clauses.values():
        if clause.at != word and clause.sense in SENSES["saying"]:
            said = clause.roles.get("ARG1") or clause.roles.get("ARG1-DSP")
            speaker = sentence.subject(clause.at)
            if said and word in said.words and speaker is not None and sentence.is_actor(speaker):
                return words_of(sentence, word, clause.at, ASSERTED)
    return ASSERTED


def _beside(sentence: Sentence, word: int, head: int) -> Stance:
    """A later clause of a list stands where the first does."""
    tree, form = sentence.tree, sentence.form(word)
    if not _is_a_clause(tree, head, sentence.form(head)):
        return _modifier(sentence, word, head)
    first = stance_of(sentence, head)
    if tree.deps[word] != "conj" and is_parenthetical(sentence, word):
        return _from_above(sentence, head).presupposed() if tree.heads[head] != head else ASSERTED
    if tree.deps[word] == "conj" and shares_auxiliaries(sentence, word):
        is_contrast = any(tree.lemmas[i] == "but" for i in form.adverbs)
        return replace(first, cues=_from_above(sentence, head).cues) if is_contrast else first
    has_own_marker = form.marker is not None and tree.deps[tree.first_conjunct(word)] == "advcl"
    if has_own_marker:
        return _adverbial_clause(sentence, word, tree.heads[tree.first_conjunct(word)])
    outer = _from_above(sentence, head)
    if first.context == REPORTED and outer.context is None and tree.deps[word] == "conj":
        return outer.within(first.context, first.governor, first.source)
    return outer


def shares_auxiliaries(sentence: Sentence, word: int) -> bool:
    """Whether the "will not" of the first verb of a list belongs to this one too."""
    tree, form, first = sentence.tree, sentence.form(word), sentence.tree.heads[word]
    lead = tree.tags[form.auxiliaries[0] if form.auxiliaries else word]
    if form.subject is not None or lead in ("MD", "VBZ", "VBP") and form.auxiliaries:
        return False
    if lead == "VBD" and form.auxiliaries or tree.deps[word] != "conj":
        return False
    joints = {
        tree.lemmas[i]
        for member in tree.children[first]
        if member >= word and tree.deps[member] == "conj"
        for i in sentence.form(member).adverbs
    }
    if "or" in joints or "nor" in joints:
        return True
    # After "and", a participle may be negated or not, and only a bare verb needs the auxiliary.
    return lead == "VB" or (lead == tree.tags[first] and lead not in ("VBD", "VBZ", "VBP"))


def _adverbial_clause(sentence: Sentence, word: int, head: int) -> Stance:
    tree, form, above = sentence.tree, sentence.form(word), stance_of(sentence, head)
    opener = tree.first(word)
    opener += tree.deps[opener] in ("punct", "cc") and opener < word
    lemma, kind = tree.lemmas[opener], governors.kind_of(sentence, word, head)
    is_argument = governors.is_argument(sentence, word, head)
    if is_a_condition(sentence, word):
        is_asked = is_argument and sentence.key(head) in WORDS["asking"]
        return above.presupposed().within(QUESTIONED if is_asked else CONDITIONAL, head)
    if lemma == "whether":
        return above.presupposed().within(QUESTIONED, head)
    if (cue := _excluding(tree, form)) is not None:
        cues = above.cues if lemma == "without" else NO_CUES
        return replace(above.for_a_clause(), cues=cues | {cue})
    if is_argument or tree.pos[head] == "ADJ" and kind != governors.THAT:
        return governors.complement(sentence, word, head, above)
    is_so_that = lemma == "so" and any(tree.tags[i] == "MD" for i in form.auxiliaries)
    if (
        kind in (governors.TO, governors.OBJECT_TO)
        or tree.lemma(opener + 1) == "order"
        or is_so_that
    ):
        return _purpose(sentence, head)
    if is_parenthetical(sentence, word):
        return ASSERTED
    if kind != governors.THAT or form.subject is None:  # "by selling it", which shares the fate
        stance = replace(above, cues=NO_CUES)
        if form.marker is None or is_past(tree, word, form):
            return ASSERTED if above.source is not None else above.presupposed()
        value = governors.implication("", "advcl", kind)[is_odd(above.cues)]
        return replace(stance, is_open=True) if value < 0 else stance
    is_to_come = lemma in WORDS["markers of time"] and not is_past(tree, word, form)
    if is_to_come:
        return _as_unsure(above)
    is_unreal = lemma == "as" and tree.lemma(opener + 1) in ("if", "though")
    return above.presupposed().within(CONDITIONAL, head) if is_unreal else above.presupposed()


def _purpose(sentence: Sentence, head: int) -> Stance:
    above, tree = stance_of(sentence, head), sentence.tree
    is_done = not above.cues and is_past(tree, head, sentence.form(head))
    if is_done and governors.is_implied(sentence.key(head), governors.PURPOSE):
        return above
    return above.for_a_clause().within(INTENDED, head)


def is_past(tree: Tree, word: int, form: Form) -> bool:
    return tree.tags[form.auxiliaries[0] if form.auxiliaries else word] in _PAST


def _excluding(tree: Tree, form: Form) -> int | None:
    """The cue of "without asking", "instead of asking" and "stopped short of asking"."""
    if (marker := form.marker) is None:
        return None
    lemma, before = tree.lemmas[marker], tree.lemma(marker - 1)
    if lemma in ("without", "instead", "rather"):
        return marker
    is_excluding = lemma == "of" and before in WORDS["excluding before of"]
    return (
        marker - 1
        if is_excluding or (before, lemma) in (("rather", "than"), ("close", "to"), ("far", "from"))
        else None
    )


def _clause_of_a_noun(sentence: Sentence, word: int, noun: int) -> Stance:
    """ "The claim that it works", "no plans to sell", "the right to vote"."""
    tree, form = sentence.tree, sentence.form(word)
    above = stance_of(sentence, noun)
    if (cue := _excluding(tree, form)) is not None:
        return replace(above, cues=frozenset({cue}))
    head = tree.heads[noun]
    if tree.deps[noun] == "obj":
        verb = stance_of(sentence, head)
        if tree.lemmas[head] == "have":  # "does not have the right to"
            above = replace(above, cues=above.cues | verb.cues)
        elif sentence.is_actor(noun) and governors.is_saying(sentence, head):
            return governors.complement(sentence, word, head, verb)  # "accused the firm of"
    return governors.complement(sentence, word, noun, above)


def _modifier(sentence: Sentence, word: int, noun: int) -> Stance:
    """A relative clause or a participle is taken for granted, unless its noun may be nobody's:
    "A bank that sells data shall pay a fine."""
    tree, form = sentence.tree, sentence.form(word)
    above = _of_the_clause_around(sentence, noun)
    if above.is_asserted and not above.cues:
        return ASSERTED
    if above.context == REPORTED and above.governor is not None and tree.is_quoted(word):
        return above.presupposed()
    is_set_off = "," in (tree.lemma(tree.first(word)), tree.lemma(tree.first(word) - 1))
    if is_set_off or word < noun or is_past(tree, word, form) or _is_definite(tree, noun):
        return ASSERTED
    is_anybodys = above.context in (CONDITIONAL, *DUTIES) and form.marker is None
    return _as_unsure(above) if is_anybodys and tree.deps[noun] != "nmod" else ASSERTED


def _as_unsure(above: Stance) -> Stance:
    """Inside a duty, a clause says whom it binds, and is no duty itself."""
    inner = above.for_a_clause()
    return replace(inner, context=None, governor=None) if inner.context in DUTIES else inner


def _is_definite(tree: Tree, noun: int) -> bool:
    if tree.pos[noun] == "PROPN":
        return True
    return any(
        tree.deps[child] == "nmod:poss" or tree.lemmas[child] in _DEFINITE
        for child in tree.children[noun]
    )


def _of_the_clause_around(sentence: Sentence, word: int) -> Stance:
    tree = sentence.tree
    if _is_a_clause(tree, word, sentence.form(word)):
        return stance_of(sentence, word)
    while tree.heads[word] != word:
        word = tree.heads[word]
        if tree.pos[word] == "VERB" or _is_a_clause(tree, word, sentence.form(word)):
            return stance_of(sentence, word)
    return ASSERTED


def _is_research(sentence: Sentence, verb: int) -> bool:
    """ "We studied its effect" leaves it open, and "police investigated the theft" does not."""
    subject = sentence.subject(verb)
    if subject is None or sentence.form(verb).is_passive:
        return any(
            entity.label not in WORDS["general labels"] for _, entity in sentence.entities.values()
        )
    return sentence.tree.lemmas[subject] in WORDS["researchers"]


def _of_a_noun(sentence: Sentence, noun: int) -> Stance:
    """ "Denied the sale", "no activation was seen", "would cause a rise"."""
    tree, above = sentence.tree, _of_the_clause_around(sentence, noun)
    first = tree.first_conjunct(noun)
    head, cue = tree.heads[first], negation.of_noun(tree, noun)
    cues = NO_CUES if cue is None else frozenset({cue})
    if tree.deps[first] in ("obj", "nsubj:pass", "obl") and tree.pos[head] == "VERB":
        key = sentence.key(head)
        if key == "deny" and tree.deps[first] != "obl" and not is_odd(above.cues):
            return above.for_a_clause().within(DENIED, head, governors.speaker(sentence, head))
        if key in WORDS["wishing"] and (
            tree.deps[first] != "obl" or tree.lemmas[tree.first(first)] == "for"
        ):
            return replace(above.for_a_clause(), cues=cues).within(INTENDED, head)
        if key in _RESEARCHING and tree.deps[first] != "obl" and _is_research(sentence, head):
            return replace(above.for_a_clause(), cues=cues).within(QUESTIONED, head)
        if key in WORDS["occurring"]:
            cues |= above.cues
        elif key in WORDS["preventing"] and tree.deps[first] != "obl":
            return replace(above.for_a_clause(), cues=cues, is_open=True)
    elif tree.deps[first] == "nsubj" and tree.lemmas[head] in ("occur", "happen"):
        cues |= above.cues
    if above is not ASSERTED:
        above = above.presupposed() if _is_definite(tree, noun) else _as_unsure(above)
    return replace(above, cues=cues) if cues else above
