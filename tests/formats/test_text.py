import bz2
import gzip
import lzma
import pickle
import random

import pytest

from spacy_srl_ner.formats.text import FormatError, blocks, numbered_lines, unchecked_lines

LINES = ["Zoë’s café – “CAFÉ” – costs €5.", "", "plain", "été\xa0» créée"]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


@pytest.fixture
def save(tmp_path):
    def save(data):
        (tmp_path / "file").write_bytes(data)
        return tmp_path / "file"

    return save


def lines(path, encoding=None):
    return [line for _, line in numbered_lines(path, encoding)]


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_every_way_of_saving_gives_the_same_lines(save, encoding):
    for ending in ("\n", "\r\n", "\r"):
        for last in (ending, ""):
            for pack in (bytes, gzip.compress, bz2.compress, lzma.compress):
                assert lines(save(pack((ending.join(LINES) + last).encode(encoding)))) == LINES


def test_random_unicode_survives(save):
    rng = random.Random(0)
    for _ in range(100):
        wanted = ["a" + "".join(rng.choices("ab \t\x0c\x85\u2028é語🙂", k=9)) for _ in range(3)]
        encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-32"])
        assert lines(save("\n".join(wanted).encode(encoding))) == wanted


def test_a_guessed_code_page_is_reported_once(save, caplog):
    lines(save("ok\ncafé\nthé".encode("cp1252")))
    assert len(caplog.messages) == 1
    assert "line 2: not UTF-8, so read as Windows-1252" in caplog.text


@pytest.mark.parametrize("encoding", ["cp1251", "gbk"])
def test_other_code_pages_must_be_named(save, encoding):
    path = save("ok\nПривет".encode(encoding))
    with pytest.raises(FormatError, match="line 2: the byte .* --encoding"):
        lines(path)
    assert lines(path, encoding) == ["ok", "Привет"]


def test_a_stray_byte_does_not_turn_utf8_into_mojibake(save):
    with pytest.raises(FormatError, match="line 1: the byte 0xFF"):
        lines(save("café ".encode() + b"\xff"))


def test_marks_overrule_the_option_and_vanish_at_seams(save):
    assert lines(save("é\n".encode("utf-8-sig") * 2), "cp1252") == ["é", "é"]


@pytest.mark.parametrize(
    ("data", "encoding", "cause"),
    [
        (b"PK\x03\x04abc", None, "ZIP archive"),
        (random.Random(0).randbytes(2000), None, "binary data"),
        (gzip.compress(b"a\n" * 9)[:-9], None, "cut short"),
        ("ab".encode("utf-16")[:-1], None, "cannot be decoded"),
        (b"a", "klingon", "not a known text encoding"),
    ],
    ids=["zip", "binary", "cut-gzip", "cut-utf16", "unknown"],
)
def test_what_is_not_text_is_named(save, data, encoding, cause):
    with pytest.raises(FormatError, match=cause):
        lines(save(data), encoding)


def test_long_lines_are_cut_and_counted_once(save):
    path = save(b"abc\n" + b"x" * 99 + b"\nabcd\nz")
    assert list(unchecked_lines(path, longest=3)) == [
        (1, "abc"),
        (2, "xxxx"),
        (3, "abcd"),
        (4, "z"),
    ]


def test_blocks_ignore_how_many_blank_lines_there_are(save):
    assert list(blocks(save(b"\n\na\nb\n \t\n\nc"))) == [[(3, "a"), (4, "b")], [(7, "c")]]


def test_errors_cross_processes():
    assert str(pickle.loads(pickle.dumps(FormatError("f", 3, "why")))) == "f, line 3: why"
