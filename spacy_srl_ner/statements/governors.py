"""What a word makes of its complement: "managed to", "refused to", "said that", "a myth that"."""

from functools import cache

from msgspec.structs import replace

from . import negation
from .en import SENSES, WORDS, read
from .negation import Cues, is_odd, spent
from .sentence import Sentence
from .stances import (
    DENIED,
    FORBIDDEN,
    HEDGED,
    INTENDED,
    OPTIONAL,
    PERMITTED,
    QUESTIONED,
    REPORTED,
    REQUIRED,
    Stance,
)

THAT, TO, OBJECT_TO, GERUND = "that", "to", "object to", "ing"  # the kinds of complement
PURPOSE = "purpose"  # of a verb in the past

# On the corpora's scale from -3 to 3. Chosen on It-Happened dev.
_TRUE, _FALSE, _FALSE_WHEN_NEGATED, _OWN_REPORT, _OWN_GUESS = 1.9, -2.0, -1.2, 1.5, 0.9
_SURE = 1.1
_REVERSAL = 2.4  # from "failed to" up to "did not fail to"
_LIKELIER = 0.1  # enough where the governor's class gives no reason for doubt
_DUTIES = {
    word: duty
    for name, duty in [
        ("requiring", REQUIRED),
        ("permitting", PERMITTED),
        ("forbidding", FORBIDDEN),
        ("optional", OPTIONAL),
    ]
    for word in WORDS[name]
}
_WHEN_NEGATED = {REQUIRED: OPTIONAL, PERMITTED: FORBIDDEN, FORBIDDEN: PERMITTED, OPTIONAL: REQUIRED}
_AKIN = {TO: OBJECT_TO, OBJECT_TO: TO}
_SAYING, _FIRST_PERSON = SENSES["saying"], WORDS["first person"]


@cache
def learned() -> dict[str, list[float]]:
    return read("governors.json")["values"]


def implication(key: str, pos: str, kind: str) -> list[float]:
    """How surely the complement holds under this governor, and under its negation."""
    values = learned()
    found = values.get(f"{key}|{kind}") or values.get(f"{key}|{_AKIN.get(kind)}")
    return found or values.get(f"{pos}|{kind}") or values.get(f"VERB|{kind}") or [0.0, 0.0]


def is_implied(key: str, kind: str) -> bool:
    """Whether this very word is known to leave no doubt, as in "went to see" and "would like"."""
    return learned().get(f"{key}|{kind}", [0.0])[0] >= _SURE


def kind_of(sentence: Sentence, word: int, governor: int) -> str:
    """A gerund's kind has its preposition before it."""
    tree, form = sentence.tree, sentence.form(word)
    verb = tree.tags[form.auxiliaries[0] if form.auxiliaries else word]
    marker = "" if form.marker is None else tree.lemmas[form.marker]
    if verb == "VBG":
        return f"{marker} {GERUND}".lstrip()
    if marker in ("to", "for") or (tree.deps[word] == "xcomp" and form.subject is None):
        above = sentence.form(governor)
        return OBJECT_TO if above.object is not None or above.is_passive or marker == "for" else TO
    return THAT


def is_saying(sentence: Sentence, word: int) -> bool:
    clause = sentence.clauses.get(word)
    return bool(clause and clause.sense in _SAYING) and sentence.key(word) not in WORDS["showing"]


def speaker(sentence: Sentence, word: int) -> int | None:
    clause = sentence.clauses.get(word)
    if clause and (part := clause.roles.get("ARG0")):
        return part.head
    return None if sentence.form(word).is_passive else sentence.subject(word)


def is_argument(sentence: Sentence, word: int, governor: int) -> bool:
    """Whether the governor's frame has a numbered role for a clause."""
    clause = sentence.clauses.get(governor)
    part = clause and clause.part_over(word)
    return bool(part and (not part.role.startswith("ARGM") or _calls_on(sentence, governor)))


def _calls_on(sentence: Sentence, verb: int) -> bool:
    """The labeler takes what is asked for, after "call on them", for a purpose."""
    return (
        sentence.tree.lemma(verb + 1) in ("on", "upon") and sentence.key(verb) in WORDS["wishing"]
    )


def is_purpose(sentence: Sentence, word: int, governor: int) -> bool:
    """By the governor's frame, or since nobody can be talked into winning or surviving."""
    clause, key = sentence.clauses.get(governor), sentence.key(governor)
    if _calls_on(sentence, governor):
        return False
    if clause and (part := clause.part_over(word)) and part.role in ("ARGM-PRP", "ARGM-PNC"):
        return True
    if sentence.tree.lemmas[word] not in WORDS["luck"] or sentence.form(governor).object is None:
        return False
    is_attitude = key in WORDS["wishing"] or key in WORDS["believing"] or key in _DUTIES
    return not is_attitude and implication(key, "VERB", OBJECT_TO)[0] < _TRUE


def complement(sentence: Sentence, word: int, governor: int, above: Stance) -> Stance:
    """The stance that a clause gets from its governor, whose own is `above`."""
    key, kind = sentence.key(governor), kind_of(sentence, word, governor)
    if cues := negation.of_arguments(sentence, governor):
        above = replace(above, cues=above.cues | cues)
    marker = sentence.form(word).marker
    if kind == THAT or (marker is not None and sentence.tree.lemmas[marker] == "whether"):
        return _that_clause(sentence, word, governor, key, above)
    return (
        _semi_modal(sentence, governor, key, kind, above)
        or _duty(sentence, governor, key, kind, above)
        or _failure(sentence, word, governor, key, kind, above)
        or _claim_or_belief(sentence, word, governor, key, kind, above)
        or _witnessed(sentence, word, governor, key, kind, above)
        or _implied(sentence, governor, key, kind, above)
    )


def _witnessed(
    sentence: Sentence, word: int, governor: int, key: str, kind: str, above: Stance
) -> Stance | None:
    """ "Watched it close", and "thanked them for closing it", which takes that for granted."""
    if kind == "for ing" and key in WORDS["judging"]:
        return above.presupposed()
    is_bare = kind in (OBJECT_TO, GERUND) and sentence.form(word).marker is None
    return above if is_bare and key in WORDS["perceiving"] and not above.cues else None


def _that_clause(sentence: Sentence, word: int, governor: int, key: str, above: Stance) -> Stance:
    tree, form = sentence.tree, sentence.form(word)
    inner, is_negated = above.for_a_clause(), is_odd(above.cues)
    opener = tree.first(word) if form.marker is None else form.marker
    if tree.lemmas[opener] in ("whether", "if") or (
        tree.tags[opener] in ("WP", "WDT", "WRB") and key in WORDS["asking"]
    ):
        return inner.within(QUESTIONED, governor)
    is_subjunctive = tree.tags[form.auxiliaries[0] if form.auxiliaries else word] == "VB"
    if key in _DUTIES and (is_subjunctive or tree.pos[governor] == "VERB"):
        return _duty(sentence, governor, key, THAT, above) or inner.within(INTENDED, governor)
    if key in WORDS["denying"]:
        source = speaker(sentence, governor) if tree.pos[governor] == "VERB" else None
        return inner.within(REPORTED if is_negated else DENIED, governor, source)
    if is_negated and key in WORDS["raising negation"] or key in WORDS["unlikely"]:
        inner = replace(inner, cues=frozenset({max(above.cues, default=governor)}))
    if tree.tags[opener] in ("WP", "WDT", "WRB") and not tree.is_quoted(word):
        return above.presupposed()  # "nobody knows how it won"
    if key in WORDS["true"]:
        return inner
    value, when_negated = implication(key, tree.pos[governor], THAT)
    says = is_saying(sentence, governor)
    if key in WORDS["wishing"] and not says and value < _TRUE:
        return inner.within(INTENDED, governor)
    if is_subjunctive and form.subject is not None and form.marker is not None:
        return inner.within(INTENDED, governor)
    source = speaker(sentence, governor)
    is_actor = source is not None and sentence.is_actor(source)
    is_writer = source is not None and tree.lemmas[source] in _FIRST_PERSON
    if key in WORDS["hedging"]:
        return inner.within(HEDGED, governor, source if is_actor and not is_writer else None)
    if is_negated and not inner.cues and (says or when_negated < _TRUE):
        return inner.within(QUESTIONED, governor)
    if value >= (_OWN_REPORT if is_writer else _TRUE) and (is_writer or not (says and is_actor)):
        is_pointed_out = above.context == REQUIRED and above.governor is None  # "Note that"
        return above.presupposed() if when_negated >= _TRUE or is_pointed_out else inner
    if says and not (is_writer and value < _OWN_GUESS) or is_actor and not is_writer:
        return inner.within(REPORTED, governor, source)
    is_doubted = says or key in WORDS["believing"] or value < _OWN_GUESS
    return inner.within(HEDGED, governor) if is_doubted else inner


def _semi_modal(
    sentence: Sentence, governor: int, key: str, kind: str, above: Stance
) -> Stance | None:
    """ "Has to", "is going to", "used to" and "let us"."""
    tree = sentence.tree
    if key == "let" and tree.lemma(governor + 1) in ("we", "'s", "I") and above.context == REQUIRED:
        return above.within(INTENDED, None)
    if kind != TO:
        return None
    if key in WORDS["obliged"] and (key != "get" or tree.word(governor).lower() == "got"):
        is_done = tree.word(governor).lower() == "had" and not is_odd(above.cues)
        return above if is_done else _with_duty(above, REQUIRED, None)
    if key in WORDS["going"] and tree.tags[governor] in ("VBG", "JJ", "RB", "IN"):
        return replace(
            above, modal=range(governor, min(governor + 2, len(tree.heads))), is_open=True
        )
    if key == "be":
        return replace(above, is_open=True)
    return above if key == "use" and tree.tags[governor] == "VBD" else None


def _duty(sentence: Sentence, governor: int, key: str, kind: str, above: Stance) -> Stance | None:
    """ "Is required to", "the law allows them to", "it is unlawful to". A gene that allows a cell
    to grow gives no permission."""
    if (duty := _DUTIES.get(key)) is None:
        return None
    tree, subject = sentence.tree, sentence.subject(governor)
    is_active = tree.pos[governor] == "VERB" and not sentence.form(governor).is_passive
    if is_active and subject is not None and kind != TO:
        is_authority = sentence.is_actor(subject) or tree.lemmas[subject].lower() in WORDS["rules"]
        if not is_authority:
            return None
    return _with_duty(above, duty, governor)


def _with_duty(above: Stance, duty: str, governor: int | None) -> Stance:
    """The governor's negation changes the duty, and is then spent."""
    duty = _WHEN_NEGATED[duty] if is_odd(above.cues) else duty
    return replace(above, cues=spent(above.cues)).within(duty, governor)


def _failure(
    sentence: Sentence, word: int, governor: int, key: str, kind: str, above: Stance
) -> Stance | None:
    """ "Unable to", "too weak to", "lost the ability to" and "prevented it from"."""
    tree, cue = sentence.tree, None
    if key in (WORDS["preventing"] if kind.endswith(GERUND) else WORDS["failing"]):
        is_going_on = key == "keep" and kind != "from ing"
        cue = governor if kind in (TO, OBJECT_TO, GERUND, "from ing") and not is_going_on else None
    elif key in WORDS["abilities"] and tree.lemmas[tree.heads[governor]] in WORDS["losing"]:
        cue = tree.heads[governor]
    elif key in WORDS["unlikely"]:
        return replace(above, cues=above.cues | {governor}).within(HEDGED, governor)
    elif tree.lemma(governor - 1) == "too" and kind in (TO, OBJECT_TO) and word > governor:
        cue = governor - 1
    return None if cue is None else replace(above, cues=above.cues | {cue})


def _claim_or_belief(
    sentence: Sentence, word: int, governor: int, key: str, kind: str, above: Stance
) -> Stance | None:
    """ "Denied taking", "seems to", "is said to", "claims to have" and "accused him of"."""
    tree, is_gerund = sentence.tree, kind.endswith(GERUND)
    if key in WORDS["denying"] and tree.pos[governor] == "VERB":
        context = REPORTED if is_odd(above.cues) else DENIED
        return replace(above, cues=spent(above.cues)).within(
            context, governor, speaker(sentence, governor)
        )
    if key in WORDS["wishing"] or kind == "against ing":
        return None
    if key in WORDS["hedging"] or key in WORDS["believing"]:
        return above.within(HEDGED, governor)
    if kind in ("of ing", "with ing", "for ing") and key in WORDS["blaming"]:
        return above.within(REPORTED, governor, speaker(sentence, governor))
    if not is_saying(sentence, governor):
        return None
    own = [tree.lemmas[i] for i in (*sentence.form(word).auxiliaries, word)]
    is_claim = own[0] in ("have", "be") or key in ("say", "claim", "report", "allege", "rumor")
    if kind == GERUND or is_claim and not is_gerund:
        return above.within(REPORTED, governor, speaker(sentence, governor))
    return None


def _implied(sentence: Sentence, governor: int, key: str, kind: str, above: Stance) -> Stance:
    """By what the corpora of factuality say of the governor."""
    value, when_negated = implication(key, sentence.tree.pos[governor], kind)
    is_negated, is_wished = is_odd(above.cues), key in WORDS["wishing"]
    cues: Cues = spent(above.cues) if key in WORDS["keeping negation"] else above.cues
    if (value <= _FALSE or when_negated - value >= _REVERSAL) and not is_wished:
        return replace(
            above,
            cues=cues | {governor},
            is_open=above.is_open or is_negated and when_negated < _TRUE,
        )
    is_told = sentence.tree.pos[governor] == "VERB" and is_saying(sentence, governor)
    if (
        value >= (_TRUE if is_told else _LIKELIER if kind.endswith(GERUND) else _OWN_GUESS)
        and not is_wished
    ):
        if is_negated and when_negated > _FALSE_WHEN_NEGATED:
            return replace(
                above, cues=spent(above.cues), is_open=above.is_open or when_negated < _TRUE
            )
        return replace(above, cues=cues)
    if not is_wished and (kind.endswith(GERUND) or sentence.tree.pos[governor] != "VERB"):
        return replace(above, cues=spent(cues) if kind.endswith(GERUND) else cues, is_open=True)
    return replace(above, cues=cues).within(INTENDED, governor)
