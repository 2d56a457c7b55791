"""Which arguments of a clause are its agent, its patient, its recipient, its time and its place."""

from msgspec.structs import replace

from . import governors
from .en import SENSES, WORDS
from .sentence import Clause, Part, Sentence
from .tree import Tree

_PAIRS, _DOERS, _MEASURES = (SENSES[name] for name in ("pairs", "doers", "measures"))
_RELATIVE_PRONOUNS = WORDS["relative pronouns"]
_NUMBERED = ("ARG1", "ARG2", "ARG3", "ARG4", "ARG5")
_RECIPIENTS, _PLACES = (
    {role: SENSES.get(f"{name} {role}", frozenset()) for role in _NUMBERED}
    for name in ("recipient", "place")
)
_WITH_RECIPIENT, _WITH_PLACE = (frozenset().union(*by.values()) for by in (_RECIPIENTS, _PLACES))
_MEANS = ("with", "by", "through", "from", "as", "in")
_OPEN_CLAUSES = ("xcomp", "advcl", "acl")


def complete(sentence: Sentence, clause: Clause) -> None:
    """Hold the frame against the tree, and add what English grammar implies."""
    tree, word = sentence.tree, clause.top
    first = tree.first_conjunct(word)
    if tree.deps[first] == "acl:relcl":
        _relative_clause(sentence, clause, first)
    if tree.deps[word] == "case":
        _including(tree, clause)
    elif tree.pos[clause.at] != "VERB" and word == clause.at:
        _without_classifiers(sentence, clause)
        if "ARG1" in clause.roles and "ARG0" not in clause.roles:
            _by_phrase(sentence, clause)
    elif (subject := sentence.subject(word)) is not None:
        is_shared = first != word and sentence.form(word).subject is None
        if clause.part_over(subject) is None and not (is_shared and _has_marker(sentence, word)):
            _supply(sentence, clause, subject)
    elif tree.deps[first] in _OPEN_CLAUSES:
        _control(sentence, clause, first)
    if (thing := sentence.form(word).object) is not None:
        _small_clause(tree, clause, thing)


def _including(tree: Tree, clause: Clause) -> None:
    """The whole of "three firms, including ours"."""
    member = tree.heads[clause.at]
    whole = tree.heads[member]
    if tree.deps[member] == "nmod" and whole < clause.at and "ARG2" not in clause.roles:
        clause.add(Part("ARG2", tree.noun_phrase(whole, clause.at), whole, 0.0))


def _without_classifiers(sentence: Sentence, clause: Clause) -> None:
    """The first words of "economic changes" and "carpet operations" name a kind, and nobody."""
    tree = sentence.tree
    for part in clause.parts.copy():
        is_before = part.head < clause.at and tree.deps[part.head] in ("amod", "compound")
        is_common = part.head not in sentence.entities and tree.word(part.head).islower()
        if is_before and is_common and part.role[3] != "M" and not tree.touches_next(part.head):
            clause.remove(part)


def _has_marker(sentence: Sentence, word: int) -> bool:
    return sentence.form(word).marker is not None


def _small_clause(tree: Tree, clause: Clause, thing: int) -> None:
    """The patient of "made the nation great" is about the nation."""
    part = clause.roles.get("ARG1")
    is_about_it = part and thing in part.words and tree.deps[part.head] == "xcomp"
    if part and is_about_it and tree.pos[part.head] != "VERB":
        clause.remove(part)
        clause.add(replace(part, head=thing))


def sides(sentence: Sentence, clause: Clause) -> tuple[Part | None, Part | None]:
    """The agent and the patient."""
    role, sense = clause.roles.get, clause.sense
    first = role("ARG0") or role("ARGA")
    second = role("ARG1") or role("ARG1-DSP") or role("C-ARG1")
    third = None if sense in _MEASURES else role("ARG2")
    if first:
        is_means = third and sentence.tree.lemmas[third.words.start] in _MEANS
        is_told = (
            third and sense in SENSES["saying"] and sentence.tree.lemmas[third.words.start] == "to"
        )
        return first, second or (None if (is_means or is_told) and sense not in _PAIRS else third)
    if second and third:
        if _is_acting(sentence, clause, third):
            return third, second  # "The list includes us", "replaced by robots"
        is_object = sentence.tree.deps[third.words.start] != "case"
        if sense in _PAIRS or (is_object and _is_acting(sentence, clause, second)):
            return second, third
    if second and (fourth := role("ARG3")) and sentence.tree.lemmas[clause.at] in WORDS["linking"]:
        return second, fourth
    return (second, None) if second and sense in _DOERS else (None, second or third)


def recipient(sentence: Sentence, clause: Clause) -> Part | None:
    """Whoever is given or told something, or asked to act."""
    tree, roles = sentence.tree, clause.roles
    if clause.sense in _WITH_RECIPIENT:
        for role, senses in _RECIPIENTS.items():
            if role in roles and clause.sense in senses and not is_clause(tree, roles[role]):
                return roles[role]
    if (word := sentence.form(clause.top).object) is not None and tree.deps[word] == "iobj":
        return clause.part_over(word)
    if clause.sense in SENSES["saying"] or tree.lemmas[clause.at] in WORDS["wishing"]:
        for below in tree.children[clause.at]:
            if tree.deps[below] == "xcomp" and tree.tags[below] == "VB":
                word = _addressee(sentence, clause.at, below)
                is_told = word is not None and tree.lemmas[clause.at] not in WORDS["not telling"]
                return clause.part_over(word) if word is not None and is_told else None
    goal = roles.get("ARGM-GOL")
    return goal if goal and not is_clause(tree, goal) else None


def time(tree: Tree, clause: Clause) -> Part | None:
    """A date is better than another phrase, and that than an adverb such as "still"."""
    if "ARGM-TMP" not in clause.roles:
        return None
    times = [
        part
        for part in clause.parts
        if part.role == "ARGM-TMP" and tree.tags[part.head] not in ("WRB", "WDT")
        if tree.lemmas[part.head] not in WORDS["timeless adverbs"]
    ]
    ranks = {"NUM": 3, "PROPN": 3, "NOUN": 2, "VERB": 1}
    return max(times, key=lambda part: ranks.get(tree.pos[part.head], 0), default=None)


def place(tree: Tree, clause: Clause) -> Part | None:
    if (part := clause.roles.get("ARGM-LOC")) and tree.tags[part.head] not in ("WRB", "WDT"):
        return part
    if clause.sense in _WITH_PLACE:
        for role, senses in _PLACES.items():
            if role in clause.roles and clause.sense in senses:
                return clause.roles[role]
    return None


def is_clause(tree: Tree, part: Part) -> bool:
    if tree.pos[part.head] == "VERB":
        return True
    for child in tree.children[part.head]:
        if tree.deps[child] == "cop" and child in part.words:
            return True
    return False


def _is_acting(sentence: Sentence, clause: Clause, part: Part) -> bool:
    """Whether an argument is the subject of an active verb, or follows the "by" of a passive."""
    tree, form = sentence.tree, sentence.form(clause.at)
    if tree.pos[clause.at] != "VERB" or tree.lemmas[clause.at] == "be":
        return False
    if form.is_passive:
        return tree.lemmas[part.words.start] == "by" and not is_clause(tree, part)
    before = [p for p in clause.parts if p.role in _NUMBERED and p.words.stop <= clause.at]
    return tree.deps[clause.at] != "amod" and part in before[-1:]


def _relative_clause(sentence: Sentence, clause: Clause, first: int) -> None:
    """Give "which" its noun. The noun before "whose" only owns the subject."""
    tree = sentence.tree
    noun = tree.heads[first]
    is_owner = tree.tags[tree.first(sentence.subject(clause.top) or 0)] == "WP$"
    for part in clause.parts.copy():
        role = part.role.removeprefix("R-")
        is_pronoun = tree.lemmas[part.head] in _RELATIVE_PRONOUNS and noun < part.head < clause.at
        if is_owner and noun in part.words:
            clause.remove(part)
        elif is_owner and role != part.role:
            clause.remove(part)
            clause.add(replace(part, role=role))
        elif is_pronoun and (role == part.role or role not in clause.roles):
            clause.remove(part)
            clause.add(Part(role, tree.noun_phrase(noun, tree.first(first)), noun, part.score))


def _role_of_subject(sentence: Sentence, clause: Clause) -> str:
    is_passive = sentence.form(clause.top).is_passive
    return "ARG1" if is_passive or clause.sense in _PAIRS or clause.sense in _DOERS else "ARG0"


def _supply(sentence: Sentence, clause: Clause, subject: int) -> None:
    role, tree = _role_of_subject(sentence, clause), sentence.tree
    # Without an object, there is no telling "began to rise" from "began to sing".
    has_object = "ARG1" in clause.roles or "ARG2" in clause.roles
    if role == "ARG0" and not has_object and not sentence.is_actor(subject):
        return
    subject = tree.antecedent(subject)
    if role not in clause.roles and clause.part_over(subject) is None:
        words = tree.noun_phrase(subject, clause.at if subject < clause.at else len(tree.heads))
        clause.add(Part(role, words, subject, 0.0))


def _control(sentence: Sentence, clause: Clause, first: int) -> None:
    """The subject of "refused to pay", "told the firm to pay" and "warned against paying"."""
    tree, governor = sentence.tree, sentence.tree.heads[first]
    if tree.deps[first] == "acl" and sentence.form(first).marker is None:
        return
    is_apart = clause.top != first and tree.tags[clause.top] != tree.tags[first]
    subject = None if is_apart else _controller(sentence, first)
    given = clause.roles.get(_role_of_subject(sentence, clause))
    if given and (subject is None or subject not in given.words):
        # The labeler is trusted, but not with the wrong one of the governor's own participants.
        is_directive = governors.is_saying(sentence, governor) and tree.deps[first] != "acl"
        is_speaker = is_directive and sentence.subject(governor) == given.head
        is_against = governors.kind_of(sentence, first, governor) == "against ing"
        is_misled = sentence.form(governor).object == given.head and governors.is_purpose(
            sentence, first, governor
        )
        if is_misled or (is_speaker and (subject is not None or is_against)):
            clause.remove(given)
    if subject is not None:
        _supply(sentence, clause, subject)


def _controller(sentence: Sentence, word: int) -> int | None:
    tree = sentence.tree
    governor = tree.heads[word]
    if tree.deps[word] == "acl":
        return _owner(sentence, governor)
    is_argument = tree.deps[word] == "xcomp" or governors.is_argument(sentence, word, governor)
    is_passive = sentence.form(governor).is_passive
    if tree.pos[governor] == "ADJ" and tree.tags[word] == "VBG":
        subject = sentence.subject(governor)  # "good at selling it", not "vital to selling it"
        return (
            subject if subject is not None and sentence.is_actor(tree.antecedent(subject)) else None
        )
    if is_argument and not governors.is_purpose(sentence, word, governor):
        if (addressee := _addressee(sentence, governor, word)) is not None:
            return addressee
        is_gerund = tree.tags[word] == "VBG"
        if is_gerund and not is_passive and tree.lemmas[governor] in WORDS["of anyone's doing"]:
            return None
    elif is_passive or tree.pos[governor] != "VERB":
        return None  # "It was sold to raise money."
    elif sentence.subject(governor) is None and tree.tags[word] != "VBG":
        return None
    subject, first = sentence.subject(governor), tree.first_conjunct(governor)
    if subject is None and tree.deps[first] in _OPEN_CLAUSES[:2] and tree.heads[first] != first:
        return _controller(sentence, first)
    return None if subject is None or tree.deps[subject].startswith("csubj") else subject


def _addressee(sentence: Sentence, governor: int, word: int) -> int | None:
    """The firm of "told the firm to pay" and of "called on the firm to pay"."""
    tree, form = sentence.tree, sentence.form(governor)
    if tree.lemmas[governor] in WORDS["keeping the subject"]:
        return None
    if form.object is not None and form.object < word:
        return form.object
    for phrase in form.adverbials:
        is_next = tree.deps[phrase] == "obl" and tree.first(phrase) == governor + 1 < word
        if is_next and tree.lemmas[governor + 1] in ("on", "upon", "to", "for"):
            return phrase if sentence.is_actor(phrase) or tree.pos[phrase] == "PRON" else None
    return None


def _owner(sentence: Sentence, noun: int) -> int | None:
    """Who would act, in "her plan to sell", "made a decision to sell", "has the right to sell"."""
    tree, clause = sentence.tree, sentence.clauses.get(noun)
    if clause and (agent := clause.roles.get("ARG0")):
        return None if tree.deps[agent.head] == "compound" else agent.head
    if (possessor := tree.child(noun, "nmod:poss")) is not None:
        return possessor
    if tree.deps[noun] != "obj":
        return None
    if sentence.is_actor(noun):  # "accused the firm of dumping waste"
        return noun
    verb = tree.heads[noun]
    return sentence.subject(verb) if tree.lemmas[verb] in WORDS["having"] else None


def _by_phrase(sentence: Sentence, clause: Clause) -> None:
    """The agent of "phosphorylation of ULK1 by AMPK", if the labeler left it in the patient."""
    tree, patient = sentence.tree, clause.roles["ARG1"]
    if tree.lemmas[patient.words.start] != "of":
        return
    for phrase in (*tree.children[clause.at], *tree.children[patient.head]):
        by = tree.first(phrase)
        if tree.deps[phrase] == "nmod" and tree.lemmas[by] == "by" and by > patient.head:
            if tree.pos[phrase] in ("NOUN", "PROPN") and tree.pos[by + 1] != "NUM":
                clause.remove(patient)
                clause.add(replace(patient, words=patient.words[: by - patient.words.start]))
                clause.add(Part("ARG0", tree.subtree(phrase), phrase, 0.0))
            return
