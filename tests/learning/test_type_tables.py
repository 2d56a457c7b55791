import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from spacy.strings import StringStore, hash_string

from spacy_srl_ner.learning import type_tables
from spacy_srl_ner.learning.type_tables import TypeColumns, TypeRows, hashed_alone


def letters(texts):
    rows = [(ord(letter), len(text)) for text in texts for letter in text]
    return np.array(rows, int).reshape(-1, 2), np.array(list(map(len, texts)))


def check(table, strings, texts):
    columns, sizes = table.look_up(np.array([strings.add(t) for t in texts], np.uint64), strings)
    assert sizes.tolist() == list(map(len, texts))
    assert "".join(map(chr, columns["letter"])) == "".join(texts)
    assert columns["length"].tolist() == [len(text) for text in texts for _ in text]


def random_texts(rng):
    return ["".join(rng.choices("abé", k=rng.randrange(7))) for _ in range(rng.randrange(150))]


@pytest.mark.parametrize("limit", [1, 40, 5000])
@pytest.mark.parametrize("threads", [1, 4])
def test_rows_are_right_however_often_the_table_fills(monkeypatch, limit, threads):
    monkeypatch.setattr(type_tables, "MAX_CACHED_TYPES", limit)
    table, strings, rng = TypeRows(["letter", "length"], letters), StringStore(), random.Random(0)
    batches = [random_texts(rng) for _ in range(200)]
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(lambda texts: check(table, strings, texts), batches))


def test_each_type_is_described_once_even_where_all_want_one_slot():
    seen = []
    table = TypeColumns(["number"], lambda text: seen.append(text) or [int(text)])
    numbers = np.array([3, 0, 2, 3, 1, 0])
    for _ in range(2):
        keys = numbers.astype(np.uint64) << np.uint64(40)
        found = table.of_spelt(keys, lambda places: list(map(str, numbers[places])))
        assert found["number"].tolist() == numbers.tolist()
    assert sorted(seen) == ["0", "1", "2", "3"]


def test_an_error_leaves_the_table_sound():
    table, strings = TypeRows(["letter", "length"], letters), StringStore(["known"])
    with pytest.raises(KeyError):
        table.look_up(np.array([strings["known"], hash_string("lost")], np.uint64), strings)
    check(table, strings, ["lost", "known"])


def test_a_copy_gives_the_low_bits_too():
    table, strings = TypeColumns(["hash"], hashed_alone), StringStore(["boat"])
    keys = np.array([strings["boat"]], np.uint64)
    for each in (table, pickle.loads(pickle.dumps(table))):
        assert each(keys, strings)["hash"].tolist() == [hash_string("boat") & 0xFFFFFFFF]
