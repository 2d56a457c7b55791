import pickle

import pytest
import spacy
from spacy.tokens import Doc, DocBin

from spacy_srl_ner.quotations import voices, voices_of

STORY = "“We sold it. They knew.\n\n“I paid,” Lopez told reporters. The vote failed."


def summary(doc):
    return [
        (q.kind, q.speaker and q.speaker.text, q.cue and q.cue.text, *(s.text for s in q.content))
        for q in doc._.quotations
    ]


@pytest.mark.parametrize(
    ("text", "speaker", "cue", "content"),
    [
        ('"We won," said Maria Lopez, the mayor.', "Maria Lopez", "said", ["We won,"]),
        ('"We won," the mayor, Maria Lopez, told us.', "Maria Lopez", "told", ["We won,"]),
        ("Lopez said: “We won. It is over.”", "Lopez", "said", ["We won. It is over."]),
        ('"We won," she said, "and we left."', "she", "said", ["We won,", "and we left."]),
        ("'It's ours,' said Ann. 'We paid.'", "Ann", "said", ["It's ours,", "We paid."]),
        (STORY, "Lopez", "told", ["We sold it. They knew.", "I paid,"]),
        ('"Why?" asked the boy.', "the boy", "asked", ["Why?"]),
        ('"No," she smiled.', "she", "smiled", ["No,"]),
        ('Lopez left, saying, "It is over."', "Lopez", "saying", ["It is over."]),
        ('"It is over," Lopez pointed out.', "Lopez", "pointed out", ["It is over,"]),
        ('"It is over," according to the report.', "the report", "according to", ["It is over,"]),
        ('"We won, she said. The vote was close.', "she", "said", ["We won,"]),
        (
            'Lopez said: "We won. It is over.\n\nRain fell.',
            "Lopez",
            "said",
            ["We won. It is over."],
        ),
        ('Lopez was blunt. "The plan is dead."', "Lopez", None, ["The plan is dead."]),
        ('Lopez was blunt: "The plan is dead."', "Lopez", None, ["The plan is dead."]),
        ('Ann said: "I didn"t pay."', "Ann", "said", ['I didn"t pay.']),
        ('"Go," said the Health Minister, Ann Lee.', "Ann Lee", "said", ["Go,"]),
        ('"The plan is dead."', None, None, ["The plan is dead."]),
        ('He said <a href="x">"We won."</a>', "He", "said", ["We won."]),
    ],
)
def test_direct(nlp, text, speaker, cue, content):
    assert summary(nlp(text)) == [("direct", speaker, cue, *content)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Lopez said that the park would close.",
            ("indirect", "Lopez", "said", "the park would close"),
        ),
        (
            "The park, Lopez said, will close.",
            ("indirect", "Lopez", "said", "The park", "will close"),
        ),
        (
            "According to the police, he fled.",
            ("indirect", "the police", "According to", "he fled"),
        ),
        (
            'Lopez called the plan "a disaster".',
            ("mixed", "Lopez", "called", 'the plan "a disaster"'),
        ),
        ('She said it was "bad. We object."', ("mixed", "She", "said", 'it was "bad. We object."')),
    ],
)
def test_indirect_and_mixed(nlp, text, expected):
    assert summary(nlp(text)) == [expected]


@pytest.mark.parametrize(
    "text",
    [
        'They watched "Gone with the Wind" twice.',
        'She wrote "The Sun Also Rises" in Paris.',
        'The so-called "experts" left.',
        '"Jaws," a film about a shark, earned millions of dollars.',
        "Lopez did not say that it failed.",
        "If Lopez says that it failed, we will leave.",
        "The figures show that it failed.",
        "Workers are paid according to age.",
        "",
    ],
)
def test_what_is_no_quotation(nlp, text):
    assert summary(nlp(text)) == []


def test_the_next_sentences_own_tag_is_not_the_quotations(nlp):
    doc = nlp('"We won," Ann said. "It is over." The count was wrong, said Bo.')
    assert [(q.speaker_name, len(q.content)) for q in doc._.quotations] == [("Ann", 2), ("Bo", 1)]


def test_nested(nlp):
    outer, inner = nlp("Lopez said, \"Smith told me, 'We lost.' I left.\"")._.quotations
    assert (outer.speaker_name, outer.is_nested, outer.is_direct) == ("Lopez", False, True)
    assert (inner.speaker_name, inner.is_nested, inner.content[0].text) == (
        "Smith",
        True,
        "We lost.",
    )


def test_news_keeps_its_speaker_and_dialogue_takes_turns(nlp):
    long = "The budget for the coming year leaves us with no way to keep the park open"
    news = f'"{long}," Smith said.\n\n"{long}," Lopez said.\n\n"{long}."'
    talk = '"Where are you?" Ann asked.\n\n"Here," said Bo.\n\n"Where?"\n\n"In the shed."'
    names = [[q.speaker_name for q in nlp(text)._.quotations] for text in (news, talk)]
    assert names == [["Smith", "Lopez", "Lopez"], ["Ann", "Bo", "Ann", "Bo"]]


def test_a_statement_inside_is_reported_also_when_read_by_sentence(nlp, monkeypatch):
    doc, calls, find = nlp(STORY), [], voices.find_reports
    monkeypatch.setattr(voices, "find_reports", lambda *a, **k: calls.append(1) or find(*a, **k))
    rows = [s.to_dict() for sentence in doc.sents for s in sentence._.statements]
    assert rows == [s.to_dict() for s in doc._.statements] and len(calls) == 1
    assert [(r["predicate"], r["context"], r["source"], r["is_fact"]) for r in rows] == [
        *((verb, "reported", "Lopez", False) for verb in ("sold", "knew", "paid")),
        *((verb, None, None, True) for verb in ("told", "failed")),
    ]
    assert {voice.speaker for voice in voices_of(doc)} == {STORY.index("Lopez")}


def test_the_nearer_context_and_source_stay(nlp):
    doc = nlp('"We won. We want to sell it. Smith says that it leaks," Lopez said.')
    found = {s.frame.predicate.text: (s.context, s.source_name) for s in doc._.statements}
    assert (found["sell"], found["leaks"]) == (("intended", "Lopez"), ("reported", "Smith"))


def test_they_survive_what_frames_do(nlp):
    doc = nlp(STORY)
    expected, stored = summary(doc), DocBin(docs=[doc], store_user_data=True).to_bytes()
    (loaded,) = DocBin(store_user_data=True).from_bytes(stored).get_docs(spacy.blank("en").vocab)
    assert summary(loaded) == summary(Doc.from_docs([nlp("Rain fell.\n\n"), doc])) == expected
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[1:3])
    assert summary(doc) == expected
    with pytest.raises(NotImplementedError, match="to_dict"):
        pickle.dumps(doc._.quotations[0])
