import random

import spacy

from spacy_srl_ner.text import tokenizer

PARTS = [
    *("a", "US", "C", "km", "m", "F", "s", "S", "Word", "é", "κ", "5", "12", "°", "$", "€", "%"),
    *".,;:!?'’\"()[]<>/+-–—*^=&#@…²",
    *("...", "--", "+/-", "🙂"),
]


def test_the_guards_change_no_match(monkeypatch):
    def matches(tokens, text):
        found = tokens.prefix_search(text), tokens.suffix_search(text), *tokens.infix_finditer(text)
        return [match and match.span() for match in found]

    guarded = tokenizer.make_tokenizer(spacy.blank("en"))
    monkeypatch.setattr(tokenizer, "_ENGLISH_GUARDS", ("", "", ""))
    plain, rng = tokenizer.make_tokenizer(spacy.blank("en")), random.Random(0)
    assert plain.suffix_search.__self__.pattern != guarded.suffix_search.__self__.pattern
    for _ in range(20_000):
        text = "".join(rng.choices(PARTS, k=rng.randint(1, 5)))
        assert matches(guarded, text) == matches(plain, text), text
