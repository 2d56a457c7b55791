"""Words and phrases that labelled sentences lend each other."""

import random
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from spacy_srl_ner.annotations.storage import ArgumentData, FrameData

from ..names.marked import PERSON
from .clauses import SUBJECTS
from .edits import Labelled, Word

_NOUNS = ("NN", "NNS", "NNP")
_LONGEST_SPEAKER = 6


def _link(text: str, head: int) -> Word:
    if text == ",":
        return Word(",", ",", "PUNCT", ",", head, "punct")
    return Word(text, "CC", "CCONJ", text, head, "cc")


def _is_transitive(sentence: Labelled, frame: FrameData) -> bool:
    """Whether the subject is ARG0 and the object ARG1, and the verb needs nothing else."""
    verb = frame.predicate
    core = [(a.role, [a.head]) for a in frame.arguments if not a.role.startswith("ARGM")]
    wanted = [("ARG0", sentence.children(verb, "nsubj")), ("ARG1", sentence.children(verb, "obj"))]
    is_plain = not sentence.children(verb, "compound:prt", "xcomp", "ccomp", "iobj")
    return core == wanted and is_plain and sentence.words[verb].text.isalpha()


def _speaker(sentence: Labelled, frame: FrameData) -> Labelled | None:
    """Such as "a trader said", where the frame's verb reports a clause."""
    verb, words = frame.predicate, sentence.words
    roles = {a.role: a for a in frame.arguments}
    if words[verb].tag not in ("VBD", "VBZ") or not {"ARG0", "ARG1"} <= set(roles):
        return None
    speaker, clauses = roles["ARG0"], sentence.children(verb, "ccomp")
    is_plain = speaker.end == verb and sentence.children(verb, "nsubj") == [speaker.head]
    own = set(range(speaker.start, verb))
    if not (is_plain and roles["ARG1"].head in clauses and own == sentence.subtree(speaker.head)):
        return None
    if len(own) > _LONGEST_SPEAKER or words[speaker.head].tag[0] == "W":
        return None
    found = sentence.keep(own | {verb})
    if found.words[0].pos != "PROPN" and found.words[0].text != "I":
        found.words[0].text = found.words[0].text.lower()
    return found


class Substitutes:
    """Words that can stand for others. Each spelling is as likely as any, so most are rare."""

    def __init__(self, sentences: Iterable[Labelled]):
        nouns: defaultdict[tuple[str, str], dict[str, Word]] = defaultdict(dict)
        verbs: defaultdict[str, dict[str, list[tuple[Word, FrameData]]]] = defaultdict(dict)
        self._speakers: list[Labelled] = []
        for sentence in sentences:
            predicates = {frame.predicate for frame in sentence.frames}
            for i, word in enumerate(sentence.words):
                if i and word.tag in _NOUNS and i not in predicates:
                    nouns[word.tag, word.name][word.text] = word
            for frame in sentence.frames:
                self._speakers += filter(None, [_speaker(sentence, frame)])
                word = sentence.words[frame.predicate]
                if word.text.islower() and _is_transitive(sentence, frame):
                    verbs[word.tag].setdefault(word.text, []).append((word, frame))
        self._nouns = {kind: list(words.values()) for kind, words in nouns.items()}
        self._verbs = {tag: list(uses.values()) for tag, uses in verbs.items()}

    def swap_nouns(self, clause: Labelled, rng: random.Random) -> None:
        """Those in subjects and objects. In a modifier, the noun decides the role."""
        for i, word in enumerate(clause.words):
            is_core = (
                word.dep in ("obj", "compound", *SUBJECTS) and (word.tag, word.name) in self._nouns
            )
            if is_core and not clause.frame_at(i) and rng.random() < 0.6:
                other = rng.choice(self._nouns[word.tag, word.name])
                word.text, word.lemma = other.text, other.lemma

    def swap_verb(self, clause: Labelled, rng: random.Random) -> None:
        if found := self._other_verb(clause, rng):
            word, frame = found
            clause.words[frame.predicate] = word
            clause.frames = [f for f in clause.frames if f.predicate != frame.predicate] + [frame]

    def name_subject(self, clause: Labelled, rng: random.Random) -> None:
        """A person's name in place of "he" or "she"."""
        word, names = clause.words[0], self._nouns.get(("NNP", PERSON))
        if word.text.lower() in ("he", "she") and names:
            name = rng.choice(names)
            word.text, word.lemma, word.tag, word.pos = name.text, name.lemma, name.tag, name.pos
            word.name, word.opens_name = PERSON, True

    def add_verbs(self, clause: Labelled, rng: random.Random) -> None:
        """One or two verbs after the first, which share its subject and object."""
        root, at = clause.root, clause.root + 1
        for links in rng.choice([[["and"]], [["and"]], [[","], ["and"]], [[","], [",", "and"]]]):
            if not (found := self._other_verb(clause, rng)):
                return
            verb = replace(found[0], head=root, dep="conj", is_spaced=True)
            clause.insert(at, verb)
            clause.words[at - 1].is_spaced = links[0] != ","
            for i, link in enumerate(links):
                clause.insert(at + i, _link(link, at + i))
            at += len(links) + 1
            # The first verb's frame has moved with the new words.
            first = clause.frame_at(root)
            assert first
            clause.frames.append(first._replace(predicate=at - 1, sense=found[1].sense))

    def repeat_verb(self, clause: Labelled, rng: random.Random) -> None:
        """As in "has funded and will continue to fund", with one object for both."""
        root, frame = clause.root, clause.frame_at(clause.root)
        verb = clause.words[root]
        if not (frame and verb.tag in ("VBD", "VBN") and _is_transitive(clause, frame)):
            return
        words = [
            Word("and", "CC", "CCONJ", "and", 2, "cc"),
            Word("will", "MD", "AUX", "will", 2, "aux"),
            Word("continue", "VB", "VERB", "continue", 2, "ROOT"),
            Word("to", "TO", "PART", "to", 4, "mark"),
            Word(verb.lemma, "VB", "VERB", verb.lemma, 2, "xcomp"),
        ]
        if rng.random() < 0.4:
            words[1:3] = [Word("continues", "VBZ", "VERB", "continue", 1, "ROOT")]
            words = [replace(word, head=word.head - (word.head > 1)) for word in words]
        clause.splice(root + 1, Labelled(words, []), root, "conj")
        last, moved = root + len(words), clause.frame_at(root)
        assert moved
        subject, patient = (a for a in moved.arguments if not a.role.startswith("ARGM"))
        modal = [ArgumentData("ARGM-MOD", root + 2, root + 3, root + 2)] * (len(words) == 5)
        rest = ArgumentData("ARG1", last - 1, patient.end, last)
        clause.frames += [
            FrameData(last - 2, "continue.01", [subject, *modal, rest]),
            FrameData(last, moved.sense, [subject, patient]),
        ]

    def add_speaker(self, clause: Labelled, rng: random.Random) -> None:
        """Who says the clause, between commas after its subject."""
        subject = clause.children(clause.root, *SUBJECTS)[0]
        at, size = max(clause.subtree(subject)) + 1, len(clause.words)
        if not self._speakers or clause.words[subject].pos == "PRON" or at > clause.root:
            return
        lent = rng.choice(self._speakers)
        aside = Labelled([replace(word) for word in lent.words], list(lent.frames))
        aside.words[-1].is_spaced = clause.words[at - 1].is_spaced = False
        for place in (len(aside.words), 0):
            aside.insert(place, _link(",", aside.root))
        clause.splice(at, aside, clause.root, "parataxis")
        said = clause.frame_at(at + aside.root)
        assert said
        before = ArgumentData("ARG1", 0, at, subject)
        after = ArgumentData("C-ARG1", at + len(aside.words), size + len(aside.words), clause.root)
        clause.frames.remove(said)
        clause.frames.append(said._replace(arguments=[before, *said.arguments, after]))

    def _other_verb(self, clause: Labelled, rng: random.Random) -> tuple[Word, FrameData] | None:
        """The main verb and its frame with another spelling and sense, if it is transitive."""
        word, frame = clause.words[clause.root], clause.frame_at(clause.root)
        if not frame or word.tag not in self._verbs or not _is_transitive(clause, frame):
            return None
        other, use = rng.choice(rng.choice(self._verbs[word.tag]))
        return replace(word, text=other.text, lemma=other.lemma), frame._replace(sense=use.sense)
