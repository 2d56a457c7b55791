"""Rules for the words before the predicate in its verb chunk, which no unit of their own covers."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from ...syntax.shallow import PhraseSentences
from ...syntax.words import word_form
from ..phrase_pipe import NO_ROLE, Arguments
from .units import Units

_NEGATIONS = ("not", "n't", "nt", "never")
_MIN_SUPPORT = 2

Rules = Mapping[str, Sequence]  # "word TAG" -> its role, and how often that was right


def mine_rules(observations: Iterable[tuple[str, str]]) -> Rules:
    """The likeliest role of each word and tag, where that is likelier than none."""
    seen: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for key, role in observations:
        seen[key][role] += 1
    rules = {}
    for key, roles in sorted(seen.items()):
        role, count = roles.most_common(1)[0]
        if role != NO_ROLE and count >= _MIN_SUPPORT:
            rules[key] = [role, round(count / (roles.total() + 1), 4)]
    return rules


def observe(units: Units, gold: Arguments) -> list[tuple[str, str]]:
    """Each such word with its tag, and the role that it has on its own."""
    owners, words = units.verb_chunk_words()
    roles = np.append(np.where(gold.ends - gold.starts == 1, gold.roles, NO_ROLE), NO_ROLE)
    numbers = units.items.arguments(gold)[units.items.items(owners, words)]
    keys = [" ".join(_word_and_tag(units.tokens, word)) for word in words.tolist()]
    return list(zip(keys, roles[numbers].tolist(), strict=True))


def apply_rules(units: Units, mined: Rules, negation_reach: float) -> Arguments:
    """The written rules for modals and for negations this near, and then the mined ones."""
    owners, words = units.verb_chunk_words()
    distances = units.pred[units.centres][owners] - words
    roles, scores = [], []
    for word, distance in zip(words.tolist(), distances.tolist(), strict=True):
        text, tag = _word_and_tag(units.tokens, word)
        role, score = mined.get(f"{text} {tag}", (NO_ROLE, 1.0))
        if tag == "MD":
            role = "ARGM-MOD"
        elif text in _NEGATIONS:
            role = "ARGM-NEG" if distance <= negation_reach else NO_ROLE
        roles.append(role)
        scores.append(score)
    found = Arguments(owners, words, words + 1, np.array(roles, dtype=object), np.array(scores))
    return found.take(found.roles != NO_ROLE)


def _word_and_tag(tokens: PhraseSentences, word: int) -> tuple[str, str]:
    text = tokens.strings[int(tokens.orth[word])]
    return word_form(text), tokens.tag_names[tokens.tag_numbers[word]]
