import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spacy_srl_ner.formats.corpora.conllu import read_conllu
from spacy_srl_ner.formats.corpora.mentions import read_mentions, write_mentions

RANGES = st.tuples(st.integers(0, 7), st.integers(1, 4)).map(lambda r: (r[0], r[0] + r[1]))


@settings(derandomize=True, deadline=None)
@given(st.lists(RANGES, max_size=6), st.lists(st.integers(0, 11), max_size=4, unique=True))
def test_round_trip(ranges, cuts):
    """Entities of one mention each may cross, and the mentions of one entity may touch."""
    cuts.sort()
    mentions = [(str(i), *place) for i, place in enumerate(ranges)]
    mentions += [("9", *place) for place in zip(cuts, cuts[1:], strict=False)]
    assert sorted(read_mentions("x", range(12), write_mentions(mentions, 12))) == sorted(mentions)


def conllu(tmp_path, *rows):
    lines = (f"{number}\tw\t_\t_\t_\t_\t_\t_\t_\t{misc}\n" for number, misc in rows)
    (file := tmp_path / "a.conllu").write_text("".join(lines) + "\n")
    return next(read_conllu(file)).mentions


def test_corefud(tmp_path):
    assert conllu(
        tmp_path,
        ("1", "SpaceAfter=No|Entity=(e1-person-1-new(e2-place-1)"),
        ("1.1", "Entity=(e3-person-1)e1)"),
        ("2", "Entity=(e4[1/2]-event-1)"),
        ("3", "Entity=(e4[2/2]-event-1)"),
    ) == [("e1", 0, 1), ("e2", 0, 1), ("e4", 1, 2)]


def test_other_uses_of_entity_are_no_mentions(tmp_path):
    assert conllu(tmp_path, ("1", "Entity=B-PER")) is None


def test_a_mention_that_never_closes_is_a_warning(tmp_path):
    with pytest.warns(UserWarning, match="a.conllu.*2.*never closed"):
        assert conllu(tmp_path, ("1", "_"), ("2", "Entity=(e1-person")) == []
