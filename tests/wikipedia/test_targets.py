import csv
import random

import pytest

from spacy_srl_ner.formats.text import FormatError
from spacy_srl_ner.wikipedia.pages import Article
from spacy_srl_ner.wikipedia.targets import read_articles, read_seeds


@pytest.mark.parametrize("seed", range(30))
def test_seeds_as_a_spreadsheet_saves_them(tmp_path, seed):
    rng = random.Random(seed)
    seeds = {
        f"T{''.join(rng.choices('aé,;(' + chr(34), k=4))} {i}": rng.choice(["PERSON", "cell type"])
        for i in range(8)
    }
    path = tmp_path / "seeds.csv"
    with path.open("w", newline="", encoding=rng.choice(["utf-8-sig", "utf-16"])) as file:
        quoting = rng.choice([csv.QUOTE_ALL, csv.QUOTE_MINIMAL])
        csv.writer(file, delimiter=rng.choice("\t,;"), quoting=quoting).writerows(seeds.items())
    assert read_seeds(path) == seeds


def test_seeds_as_people_type_them(tmp_path):
    path = tmp_path / "seeds.tsv"
    path.write_text(
        '# songs\n"Quoted"\tPRODUCT\n\nlow_vale \t\tLOCATION\t\n'
        "https://en.wikipedia.org/wiki/%C3%85by\tLOCATION\nAby, Ohio,LOCATION\n"
    )
    places = dict.fromkeys(["Low vale", "Åby", "Aby, Ohio"], "LOCATION")
    assert read_seeds(path) == {'"Quoted"': "PRODUCT", **places}


@pytest.mark.parametrize("separator", "\t,;")
def test_a_header_names_the_columns(tmp_path, separator):
    text = 'Label|Notes|Title\nLOCATION||"Aby, Ohio"\n'
    (tmp_path / "seeds").write_text(text.replace("|", separator))
    assert read_seeds(tmp_path / "seeds") == {"Aby, Ohio": "LOCATION"}


@pytest.mark.parametrize(
    ("reader", "text", "message"),
    [
        (read_seeds, "", "no seeds"),
        (read_seeds, "A\tX\nB\n", "line 2: expected a title, a tab and a class"),
        (read_seeds, "A\tX\na\tY\n", "line 2: 'A' is Y here and X above"),
        (read_articles, '{"title": "A", "text": "B"}', "with a 'first_sentence' or 'categories'"),
        (read_articles, '{"title": "A", "categories": "B"}', "list of strings"),
        (read_articles, '{"title": "A", "first_sentence": 1}', "must be a string"),
        (read_articles, "\n[1]", "line 2: expected one JSON object"),
    ],
)
def test_errors(tmp_path, reader, text, message):
    (tmp_path / "file").write_text(text)
    with pytest.raises(FormatError, match=message):
        reader(tmp_path / "file")


def test_articles(tmp_path):
    (tmp_path / "file").write_text(
        '{"title": "a_b", "first_sentence": "C."}\n{"title": "D", "categories": ["Category:E_f"]}'
    )
    assert read_articles(tmp_path / "file") == {"A b": Article("C."), "D": Article("", ("E f",))}
