import random
from itertools import pairwise

import pytest
from spacy.tokens import Doc

from spacy_srl_ner.annotations.storage import EXTENSION, read_frames, was_searched, write_frames

from .routes import ROUTES
from .samples import NLP, annotated, ban, frame, roles


def merged(doc, *ranges):
    with doc.retokenize() as retokenizer:
        for start, end in ranges:
            retokenizer.merge(doc[start:end])
    return doc


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize(
    "make",
    [ban, lambda: merged(ban(), (1, 3)), lambda: NLP("No frames."), lambda: NLP("")],
    ids=["plain", "merged", "no frames", "empty"],
)
def test_frames_survive(route, make):
    doc = make()
    assert ROUTES[route](doc)._.frame_dicts == doc._.frame_dicts


def test_from_docs_moves_frames_with_their_tokens():
    joined = Doc.from_docs([NLP("Hello."), ban(), NLP(""), ban()])
    assert [f.predicate.i for f in joined._.frames] == [4, 10, 16, 22]
    assert list(map(roles, joined._.frames)) == list(map(roles, ban()._.frames)) * 2


def test_as_doc_keeps_what_lies_within_the_span():
    doc = ban()
    assert list(map(repr, doc[7:].as_doc(copy_user_data=True)._.frames)) == [repr(doc[8]._.frame)]
    (cut,) = doc[1:5].as_doc(copy_user_data=True)._.frames
    assert roles(cut) == {"ARG1": "the cars"}


def test_sentences_can_be_taken_apart_and_put_together():
    doc = ban()
    parts = [span.as_doc(copy_user_data=True) for span in (doc[:7], doc[7:])]
    assert read_frames(Doc.from_docs(parts)) == read_frames(doc)
    for part in parts:
        part._.frames = part._.frames
    assert [f.sense for f in Doc.from_docs(parts[::-1])._.frames] == ["give_up.07", "ban.01"]


@pytest.mark.parametrize(
    ("merge", "expected"),
    [
        ((0, 2), {"ARG0": "New York", "ARG1": "the cars", "ARGM-TMP": "today"}),
        ((1, 3), {"ARG0": "New", "ARG1": "the cars", "ARGM-TMP": "today"}),
        ((2, 4), {"ARG0": "New York", "ARG1": "cars", "ARGM-TMP": "today"}),
        ((4, 6), {"ARG0": "New York", "ARG1": "the cars today"}),
        ((5, 7), {"ARG0": "New York", "ARG1": "the cars", "ARGM-TMP": "today."}),
        ((0, 7), {}),
    ],
)
def test_a_merged_token_goes_to_the_predicate_or_its_first_argument(merge, expected):
    first, second = merged(ban(), merge)._.frames
    assert roles(first) == expected
    assert first.predicate._.frame == first
    assert roles(second) == {"ARG0": "Ana", "ARG1": "it"}


def test_of_merged_predicates_the_one_with_more_arguments_stays():
    doc = annotated("Ana has left", frame(1, "have.01"), frame(2, "leave.11", ("ARG0", 0, 1)))
    assert [f.sense for f in merged(doc, (1, 3))._.frames] == ["leave.11"]


def test_a_split_keeps_the_frame_on_the_first_piece():
    doc = ban()
    with doc.retokenize() as retokenizer:
        retokenizer.split(doc[2], ["ban", "ned"], heads=[(doc[2], 0), (doc[2], 0)])
        retokenizer.split(doc[4], ["car", "s"], heads=[(doc[4], 0), (doc[4], 0)])
    first = doc._.frames[0]
    assert (first.predicate.text, first.get("ARG1").head.text) == ("ban", "car")
    assert roles(first) == roles(ban()._.frames[0])
    assert [token.i for token in doc if token._.frame] == [2, 10]


@pytest.mark.parametrize("seed", range(5))
def test_any_merges_leave_well_formed_frames(seed):
    rng = random.Random(seed)
    for _ in range(60):
        doc = ban()
        for _ in range(3):
            start = rng.randrange(len(doc) - 1)
            merged(doc, (start, min(start + rng.randint(2, 4), len(doc))))
        frames = read_frames(doc)
        assert frames
        assert frames == [f for i in range(len(doc)) for f in read_frames(doc[i : i + 1])]
        for found in frames:
            assert all(a.start <= a.head < a.end for a in found.arguments)
            assert not any(a.start <= found.predicate < a.end for a in found.arguments)
            assert all(a.end <= b.start for a, b in pairwise(found.arguments))


def test_arguments_that_were_written_overlapping_stay_so():
    overlapping = frame(1, "teach.01", ("ARG1", 0, 2), ("ARG0", 1, 2))
    assert read_frames(annotated("maths teacher", overlapping)) == [overlapping]


def test_writing_replaces_hidden_records_and_spares_other_data():
    doc = merged(ban(), (1, 3))
    doc.user_data["mine"] = 1
    write_frames(doc, [])
    assert read_frames(doc) == [] and doc.user_data["mine"] == 1


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("route", ROUTES)
def test_a_search_that_found_nothing_is_remembered(route):
    assert not was_searched(NLP("Hello."))
    assert was_searched(ROUTES[route](annotated("Hello.")))


def test_a_later_format_is_refused():
    doc = NLP("Go")
    doc[0]._.set(EXTENSION, (2, "anything"))
    with pytest.raises(ValueError, match="format 2.*Upgrade"):
        read_frames(doc)
