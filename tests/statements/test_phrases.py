import pytest


def test_a_list_gives_a_row_for_each_member(rows):
    found = rows("We will build new schools and water mains.", "build", "patient_term")
    assert found == ["new schools", "water mains"]


@pytest.mark.parametrize("phrase", ["research and development", "the link between diet and health"])
def test_what_is_one_thing_stays_whole(rows, phrase):
    assert rows(f"The state studied {phrase}.", "study", "patient") == [phrase]


def test_a_name_is_no_list(nlp):
    doc = nlp("Smith and Wesson sold the plant.")
    assert len(doc._.statements) == 2
    doc.ents = [doc.char_span(0, 16, "ORG")]
    assert [s.agent_name for s in doc._.statements] == ["Smith and Wesson"]


def test_an_aside_is_left_out(rows):
    assert rows("The mill, which is old, employs Ana.", "employ", "agent") == ["The mill"]
