import csv
import gzip
import io
import json
import random

import pytest

from spacy_srl_ner.formats.records.reader import Record, RecordReader

ROWS = [{"id": "007", "text": 'Zoë said "no", twice;\nthen left.'}, {"id": "8", "text": "Rain."}]


@pytest.fixture
def read(tmp_path):
    """The records as dicts, and the errors as messages."""

    def read(name, content, **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return [
            {**item.fields, "text": item.text} if isinstance(item, Record) else str(item)
            for item in RecordReader(**options)(tmp_path / name)
        ]

    return read


def as_csv(rows, **dialect):
    output = io.StringIO()
    writer = csv.DictWriter(output, list(rows[0]), **dialect)
    writer.writeheader()
    writer.writerows(rows)
    return output.getvalue()


def as_jsonl(rows, **options):
    return "".join(json.dumps(row, **options) + "\n" for row in rows)


def test_random_records_survive(read):
    rng = random.Random(0)
    for _ in range(200):
        names = rng.sample(["id", "text", "a b"], 3)
        rows = [
            {
                name: "".join(rng.choices("ab é€,;|\t\n\"'\\={", k=rng.randint(0, 8))) + "."
                for name in names
            }
            for _ in range(3)
        ]
        encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16"])
        dialect = {"delimiter": rng.choice(",;\t|"), "quoting": rng.choice([0, csv.QUOTE_ALL])}
        assert read("a.csv", as_csv(rows, **dialect).encode(encoding)) == rows
        lines = as_jsonl(rows, ensure_ascii=rng.random() < 0.5)
        assert read("a.jsonl", lines.encode(encoding)) == rows


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", as_csv(ROWS, delimiter=";").encode("cp1252")),
        ("a.CSV.gz", gzip.compress(as_csv(ROWS).encode(), mtime=0)),
        ("a.csv", "sep=;\n" + as_csv(ROWS, delimiter=";") + ";\n\n"),
        ("a.csv", "Export of Monday,\n\n" + as_csv(ROWS).rstrip()),
        ("a.csv", as_csv(ROWS, lineterminator=",\n").replace("id,text", " id,Text ")),
        ("a.tsv", as_csv(ROWS, delimiter="\t").encode("utf-16")),
        ("a.jsonl", "\n" + as_jsonl(ROWS).replace("}\n", "}\r\n\r\n").rstrip()),
        ("a.json", json.dumps(ROWS)),
        ("a.json", json.dumps(ROWS, indent=2)),
        ("no-suffix", as_jsonl(ROWS)),
    ],
    ids=range(10),
)
def test_files_as_people_save_them(read, name, content):
    assert read(name, content) == ROWS


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (b'{"text": "cut', "not valid JSON"),
        (b'{"id": 1,', "not valid JSON"),
        (b'{"body": "a"}', "no 'text' field among ['body']"),
        (b'{"text": null}', "'text' is null"),
        (b"[1, 2]", "expected a JSON object"),
        (b'{"text": "\\ud83d"}', "half of a surrogate pair"),
        (b'{"text": "\xc3\xa9 \xff"}', "the byte 0xFF"),
        (b"[" * 100_000, "too deep"),
        (b'{"text": "' + b"a" * 99 + b'"}', "more than 50 characters"),
    ],
    ids=range(9),
)
@pytest.mark.parametrize("place", [0, 1, 2])
def test_a_bad_json_line_loses_no_other(read, line, cause, place):
    lines = as_jsonl(ROWS).encode().splitlines()
    lines.insert(place, line)
    found = read("a.jsonl", b"\n".join(lines), max_chars=50)
    message = found.pop(place)
    assert f"a.jsonl, line {place + 1}: " in message and cause in message
    assert found == ROWS


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("1", "expected 2 columns, found 1"),
        ("1,one, two", "found 3. A cell that holds the delimiter needs quotes"),
        ('1,"never closed', "never closed"),
    ],
)
def test_a_bad_csv_row_loses_no_other(read, line, cause):
    message, *rest = read("a.csv", as_csv(ROWS).replace("\r\n", f"\n{line}\n", 1))
    assert "a.csv, line 2: " in message and cause in message
    assert rest == ROWS


def test_a_missing_column_is_one_message(read):
    [message] = read("a.csv", as_csv(ROWS), text_field="abstract")
    assert "line 1: no column is named 'abstract' among ['id', 'text']" in message


def test_unquoted_tables(read):
    assert read("a.csv", "text\nOne, two.\n") == [{"text": "One, two."}]
    assert read("a.tsv", 'id\ttext\n1\t"No," she said.\n') == [
        {"id": "1", "text": '"No," she said.'}
    ]
    assert read("a.csv", "a,a,text\n1,2,x") == [{"a": "1", "a_2": "2", "text": "x"}]


def test_text_files_split_as_asked(read):
    def pieces(split):
        found = read("a.txt", "One.\r\nTwo.\r\n\r\n\r\nThree.\r\n", split=split)
        return [(record.get("line"), record["text"]) for record in found]

    assert pieces("file") == [(None, "One.\nTwo.\n\n\nThree.")]
    assert pieces("paragraph") == [(1, "One.\nTwo."), (5, "Three.")]
    assert pieces("line") == [(1, "One."), (2, "Two."), (5, "Three.")]


def test_the_size_limit_is_exact(read):
    assert read("a.txt", "ab\ncd\n", max_chars=5)[0]["text"] == "ab\ncd"
    assert "more than 4 characters. Use --split" in read("a.txt", "ab\ncd\n", max_chars=4)[0]
    refused, kept = read("a.txt", "ab\ncd\nef\n\ngh", max_chars=5, split="paragraph")
    assert "line 1: the text has more than 5" in refused and kept["text"] == "gh"


def test_a_cut_archive_keeps_the_records_before_the_cut(read):
    rows = [{"id": i, "text": str(i**9)} for i in range(3000)]
    packed = gzip.compress(as_jsonl(rows).encode())
    *found, message = read("a.jsonl.gz", packed[: len(packed) // 2])
    assert len(found) > 1000 and found == rows[: len(found)]
    assert f"line {len(found) + 1}: the compressed data is damaged or cut short" in message
