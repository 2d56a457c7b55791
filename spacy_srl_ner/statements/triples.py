"""A statement in the sentence's own words, as subject, relation and object."""

from .context import shares_auxiliaries
from .en import WORDS
from .negation import Cues
from .participants import is_clause
from .phrases import Member, without_aside
from .sentence import Clause, Part, Sentence
from .tree import Tree

Triple = tuple[str, str, str]

_LEFT_OUT = frozenset({"ARGM-DIS", "ARGM-MOD", "ARGM-NEG", "ARGM-LVB", "ARGM-ADJ", "ARGM-CXN"})
_REMARKS = ("ARGM-ADV", "ARGM-PRD", "ARGM-CAU")
_NEGATORS = WORDS["negators"]


class Wording:
    """What all the statements of a clause share."""

    def __init__(
        self, sentence: Sentence, clause: Clause, agent: Part | None, patient: Part | None
    ):
        tree = self.tree = sentence.tree
        self.sentence = sentence
        self.agent, self.patient = agent, patient
        self.verb, self.subject = clause.own_words[0], _subject(sentence, clause, agent, patient)
        relation = self.relation = _relation(sentence, clause)
        core: list[Part] = []
        after: list[Part] = []
        before: list[Part] = []
        for part in clause.parts:
            role, start = part.role, part.words.start
            if part is self.subject or role in _LEFT_OUT or start in relation or role[0] == "R":
                continue
            if not role.startswith("ARGM") or role == "ARGM-DSP":
                core.append(part)
            elif f"R-{role}" not in clause.roles and not _is_beside_the_point(tree, part):
                (after if start > clause.at else before).append(part)
        # Objects first, then what follows the verb, then what was put before it.
        self.rest = core + after + before
        if not self.rest and (light := clause.roles.get("ARGM-LVB")) and light.head < clause.at:
            self.verb, self.relation = light.head, [i for i in relation if i <= light.head]
            self.rest = [Part("", range(light.head + 1, clause.at + 1), clause.at, 0.0)]
        elif self.subject and (there := _expletive(tree, clause)) is not None:
            self.rest.insert(0, self.subject)
            self.subject = Part("", range(there, there + 1), there, 0.0)

    def triple(self, agent: Member | None, patient: Member | None, cues: Cues) -> Triple:
        """With one member of each side. `cues` negate it: if none is in it, it gains "not"."""
        tree, relation = self.tree, self.relation
        first: list[range] = []
        last: list[range] = []
        for part in (self.subject, *self.rest) if self.subject else self.rest:
            member = agent if part is self.agent else patient if part is self.patient else None
            pieces = first if part is self.subject else last
            if member:
                pieces += _pieces(tree, part, member, pieces is last)
            elif whole := tree.trimmed(part.words):
                is_noun = tree.pos[part.head] in ("NOUN", "PROPN") and not is_clause(tree, part)
                pieces.append(without_aside(self.sentence, whole, part.head) if is_noun else whole)
        start = last[0].start if len(last) > 1 or (last and len(last[0]) > 1) else 0
        if start > self.verb and tree.deps[start] == "case":
            relation, last[0] = [*relation, start], last[0][1:]
        wording = spelt(tree, relation)
        if cues and not any(cue in words for words in (relation, *first, *last) for cue in cues):
            verb = relation.index(self.verb)
            wording = f"{spelt(tree, relation[:verb])} not {spelt(tree, relation[verb:])}".lstrip()
        spell = tree.wording
        subject = spell(first[0]) if len(first) == 1 else " ".join(map(spell, first))
        return subject, wording, " ".join([spell(words) for words in last if words])


def spelt(tree: Tree, words: list[int]) -> str:
    """Words in order, with a space between any two that do not touch in the text."""
    if not words or words[-1] - words[0] == len(words) - 1:
        return tree.wording(range(words[0], words[-1] + 1)) if words else ""
    text = tree.word(words[0])
    for previous, word in zip(words, words[1:], strict=False):
        text += " " * (not (word == previous + 1 and tree.touches_next(previous))) + tree.word(word)
    return text


def _is_beside_the_point(tree: Tree, part: Part) -> bool:
    """A lone "when", or a remark that commas set off, unless it is a condition."""
    words = part.words
    if len(words) == 1 and tree.tags[words.start][0] == "W":
        return True
    is_set_off = part.role in _REMARKS and "," in (
        tree.lemma(words.start - 1),
        tree.lemma(words.stop),
    )
    return is_set_off and tree.lemmas[words.start] not in ("if", "unless")


def _subject(
    sentence: Sentence, clause: Clause, agent: Part | None, patient: Part | None
) -> Part | None:
    tree = sentence.tree
    is_outer = _is_outer_copula(tree, clause)
    subject = tree.child(clause.top, "nsubj:outer") if is_outer else sentence.subject(clause.top)
    if subject is not None and (part := clause.part_over(subject)):
        return part if part.role[0] != "R" else clause.roles.get(part.role[2:])
    is_by = agent and tree.lemmas[agent.words.start] == "by" and tree.pos[clause.at] == "VERB"
    if agent and not is_by and (agent.head < clause.at or not sentence.form(clause.top).is_passive):
        return agent
    is_before = patient and (patient.head < clause.at or tree.deps[clause.at] == "amod")
    return patient if is_before and tree.pos[clause.top] != "NOUN" else None


def _expletive(tree: Tree, clause: Clause) -> int | None:
    word = tree.child(clause.top, "expl")
    return word if word is not None and tree.tags[word] == "EX" else None


def _is_outer_copula(tree: Tree, clause: Clause) -> bool:
    """The first "is" of "the trouble is that it is late"."""
    outer = tree.child(clause.top, "nsubj:outer") if tree.deps[clause.at] == "cop" else None
    return outer is not None and clause.at == tree.child(clause.top, "cop")


def _relation(sentence: Sentence, clause: Clause) -> list[int]:
    tree, top = sentence.tree, clause.top
    is_noun = tree.pos[top] == "NOUN" and top == clause.at
    words = set() if is_noun else set(_auxiliaries(sentence, top))
    if tree.child(top, "nsubj:outer") is not None:
        copula = tree.child(top, "cop") or 0
        words = {word for word in words if (word <= copula) == (clause.at == copula)}
    words.update(clause.own_words)
    if top < clause.at and "ARGM-LVB" in clause.roles:
        words.update(range(top, clause.at))
    # "Failed to inhibit"
    while tree.deps[top] in ("xcomp", "conj"):
        first = tree.first_conjunct(top) if shares_auxiliaries(sentence, top) else top
        if tree.deps[first] != "xcomp" or tree.first(first) != tree.heads[first] + 1:
            break
        top = tree.heads[first]
        words.update(_auxiliaries(sentence, top), [top])
    return sorted(words)


def _auxiliaries(sentence: Sentence, word: int) -> list[int]:
    """With "to" and the adverbs among them, after any that it shares with the first of its list."""
    tree, form = sentence.tree, sentence.form(word)
    own = form.auxiliaries.copy()
    if form.marker is not None and tree.tags[form.marker] == "TO":
        own.append(form.marker)
    for adverb in form.adverbs:
        is_among = adverb == word - 1 or (own and own[0] < adverb < word)
        is_not_only = (
            "not" in tree.lemmas[adverb - 1 : adverb + 1]
            and "only" in tree.lemmas[adverb : adverb + 2]
        )
        is_of_the_verb = tree.pos[word] == "VERB" or tree.lemmas[adverb] in _NEGATORS
        if is_among and is_of_the_verb and tree.deps[adverb] == "advmod" and not is_not_only:
            own.append(adverb)
    if tree.deps[word] != "conj" or not shares_auxiliaries(sentence, word):
        return own
    is_contrast = any(tree.lemmas[i] == "but" for i in form.adverbs)
    shared = [
        i
        for i in _auxiliaries(sentence, tree.heads[word])
        if (not is_contrast if tree.lemmas[i] in _NEGATORS else tree.deps[i] != "advmod")
        if not form.auxiliaries or tree.tags[i] in ("MD", "RB")
    ]
    return shared + own


def _pieces(tree: Tree, part: Part, member: Member, keeps_preposition: bool) -> list[range]:
    pieces, first = [member.words], part.words.start
    if member.cue is not None and member.cue not in member.words:
        pieces.insert(
            0, range(member.cue, member.cue + 1 + (tree.lemma(member.cue + 1) in ("than", "of")))
        )
    if keeps_preposition and first < member.words.start and tree.deps[first] in ("case", "mark"):
        pieces.insert(0, range(first, first + 1 + (tree.deps[first + 1] == "fixed")))
    return pieces
