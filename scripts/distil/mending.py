"""Repairs to a labeller's output, where it errs the same way every time."""

from spacy.tokens import Doc

from spacy_srl_ner.annotations.storage import read_frames, write_frames
from spacy_srl_ner.statements.en import ACTORS
from spacy_srl_ner.text.english import word_set

from .patterns import CAUSED

_FUNDS = word_set("money fund funding capital cash revenue donation dollar million billion sum")
_REARED = word_set("child kid family cattle sheep chicken pig hog crop animal livestock i he she")


def mend_causes(doc: Doc) -> None:
    """The drug of "drug-induced" is the ARG0, but the teacher takes it for an ARG2, as in
    "drug-based"."""
    frames = read_frames(doc)
    for i, frame in enumerate(frames):
        verb, roles = frame.predicate, [a.role for a in frame.arguments]
        is_compound = verb > 1 and doc[verb - 1].text == "-" and doc[verb].lower_ in CAUSED
        if is_compound and roles[:1] == ["ARG2"] and "ARG0" not in roles:
            cause, *others = frame.arguments
            if cause.end == verb - 1:
                frames[i] = frame._replace(arguments=[cause._replace(role="ARG0"), *others])
    write_frames(doc, frames)


def mend_raising(doc: Doc) -> None:
    """The treebank is too small to teach this verb's senses, which its object decides."""
    frames = read_frames(doc)
    for i, frame in enumerate(frames):
        things = [doc[a.head] for a in frame.arguments if a.role == "ARG1"]
        if things and (frame.sense or "").startswith("raise."):
            lemma = things[0].lemma_.lower()
            is_money = lemma in _FUNDS or things[0].is_currency
            is_reared = lemma in _REARED or lemma in ACTORS
            sense = "raise.02" if is_money else "raise.03" if is_reared else "raise.01"
            frames[i] = frame._replace(sense=sense)
    write_frames(doc, frames)


def share_objects(doc: Doc) -> None:
    """Hang an object that verbs share from the first of them, as Universal Dependencies has it.
    From any other, the students' search would not reach it for the verbs before."""
    for frame in read_frames(doc):
        verb = doc[frame.predicate]
        first = verb.head if verb.dep_ == "conj" else verb
        for argument in frame.arguments:
            noun = doc[argument.head]
            if noun.dep_ == "obj" and verb.i < noun.head.i < noun.i:
                last = next((t for t in (noun.head, *noun.head.ancestors) if t.head == first), None)
                # Whatever else follows the object would have to cross its arc.
                if last and last.dep_ == "conj" and last.right_edge == noun.right_edge:
                    noun.head = first
