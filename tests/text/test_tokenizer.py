import random

import spacy
from spacy import attrs

from spacy_srl_ner.text import tokenizer

PARTS = [
    *("a", "US", "C", "km", "m", "F", "s", "S", "Word", "é", "κ", "5", "12", "°", "$", "€", "%"),
    *".,;:!?'’\"()[]<>/+-–—*^=&#@…²",
    *("...", "--", "+/-", "🙂", ".com", "http://", "one", "Third", "th"),
]


def test_the_guards_change_no_match(monkeypatch):
    def matches(tokens, text):
        found = tokens.prefix_search(text), tokens.suffix_search(text), tokens.url_match(text)
        return [match and match.span() for match in (*found, *tokens.infix_finditer(text))]

    guarded = tokenizer.make_tokenizer(spacy.blank("en"))
    monkeypatch.setattr(tokenizer, "_ENGLISH_GUARDS", ("",) * 4)
    monkeypatch.setattr(tokenizer, "PastLetters", lambda pattern: pattern)
    plain, rng = tokenizer.make_tokenizer(spacy.blank("en")), random.Random(0)
    assert plain.suffix_search.__self__.pattern != guarded.suffix_search.__self__.pattern
    for _ in range(20_000):
        text = "".join(rng.choices(PARTS, k=rng.randint(1, 5)))
        assert matches(guarded, text) == matches(plain, text), text


def test_lexemes_are_as_spacy_makes_them_and_a_users_getter_stays():
    ours, plain, rng = spacy.blank("en"), spacy.blank("en"), random.Random(0)
    for nlp in (ours, plain):
        nlp.vocab.lex_attr_getters[attrs.IS_TITLE] = str.isdigit
    tokenizer.make_tokenizer(ours)
    getters = ours.vocab.lex_attr_getters
    assert getters[attrs.SHAPE] is not plain.vocab.lex_attr_getters[attrs.SHAPE]
    texts = ["".join(rng.choices(PARTS, k=rng.randint(1, 4))) for _ in range(20_000)]
    for attribute, getter in plain.vocab.lex_attr_getters.items():
        for text in [*texts, "a" * 100, "Aa1" * 33, " ", "\n"]:
            assert getters[attribute](text) == getter(text), (attribute, text)


def test_a_long_text_is_cut_as_before_and_cached_past_its_special_cases(monkeypatch):
    rng, searched = random.Random(0), []
    chunks = ["".join(rng.choices(PARTS, k=rng.randint(1, 3))) for _ in range(3000)]
    text = "We don't.\n" + " ".join(chunks)
    quick, plain = (tokenizer.make_tokenizer(spacy.blank("en")) for _ in range(2))
    search = quick.prefix_search
    quick.prefix_search = lambda chunk: searched.append(chunk) or search(chunk)
    found = quick(text)
    monkeypatch.setattr(tokenizer, "_LONG_TEXT", len(text))
    assert [t.text_with_ws for t in found] == [t.text_with_ws for t in plain(text)]
    searched.clear()
    monkeypatch.undo()
    quick("We don't.\n" + "Mr. U.S., (okapi) " * 200)
    assert searched.count("(okapi)") == 1
