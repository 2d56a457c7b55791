import threading
from itertools import count, islice

import pytest
import spacy

from spacy_srl_ner.annotations.storage import read_frames

TEXTS = [f"Zorb{i} said that IL-{i} activates STAT{i % 7} in T cells." for i in range(300)]


def pipeline(threads):
    nlp = spacy.blank("en")
    for name in ("srl", "bio_ner"):
        nlp.add_pipe(name, config={"threads": threads})
    return nlp


def results(nlp):
    return [
        (doc.text, read_frames(doc), [(s.start, s.end, s._.confidence) for s in doc._.entities])
        for doc in nlp.pipe(TEXTS, batch_size=7)
    ]


def test_results_are_the_same_and_in_order():
    assert results(pipeline(3)) == results(pipeline(1))


def test_batches_are_annotated_side_by_side(monkeypatch):
    nlp, both = pipeline(2), threading.Barrier(2, timeout=60)
    monkeypatch.setattr(nlp.get_pipe("srl"), "annotate", lambda docs: both.wait())
    assert len(list(nlp.pipe(TEXTS[:4], batch_size=1))) == 4


def test_an_endless_stream_is_read_only_a_little_ahead_and_no_thread_is_left():
    numbers, before = count(), threading.active_count()
    docs = pipeline(2).pipe((f"Ana sold {n} boats." for n in numbers), batch_size=2)
    assert [doc[2].text for doc in islice(docs, 3)] == ["0", "1", "2"]
    del docs
    assert next(numbers) < 30
    assert threading.active_count() == before


def test_an_error_comes_in_its_place(monkeypatch):
    def annotate(docs):
        if docs[0].text == TEXTS[5]:
            raise KeyError("the sixth")

    nlp, seen = pipeline(2), []
    monkeypatch.setattr(nlp.get_pipe("bio_ner"), "annotate", annotate)
    with pytest.raises(KeyError, match="the sixth"):
        for doc in nlp.pipe(TEXTS[:20], batch_size=1):
            seen.append(doc.text)
    assert seen == TEXTS[:5]
    nlp.set_error_handler(lambda *_: None)
    assert [doc.text for doc in nlp.pipe(TEXTS[:8], batch_size=1)] == TEXTS[:5] + TEXTS[6:8]


def test_no_threads_is_an_error():
    with pytest.raises(ValueError, match="threads must be at least 1, not 0"):
        pipeline(0)
