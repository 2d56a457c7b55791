import csv
import gzip
import io
import random
from dataclasses import replace

import pytest
import spacy
from spacy.tokens import Doc, Span
from spacy.vocab import Vocab

from spacy_srl_ner.annotations.storage import (
    ArgumentData,
    FrameData,
    is_partial,
    read_frames,
    write_frames,
)
from spacy_srl_ner.formats.corpora import conll2012, conll_heads, conll_spans, conllu
from spacy_srl_ner.formats.corpora.from_doc import to_sentences
from spacy_srl_ner.formats.corpora.kinds import COLUMN_FORMATS, format_doc, read_corpus, recognise
from spacy_srl_ner.formats.corpora.sentence import Sentence, group_sentences, to_doc
from spacy_srl_ner.formats.text import FormatError

from .random_sentences import random_sentence

# The reader, the writer, and the layers that the format holds.
FORMATS = {
    "conll2004": (
        conll_spans.read_conll2005,
        conll_spans.write_conll2004,
        "tags chunks clauses entities",
    ),
    "conll2005": (
        conll_spans.read_conll2005,
        conll_spans.write_conll2005,
        "tags chunks clauses tree entities",
    ),
    "conll2008": (
        conll_heads.read_conll2008,
        conll_heads.write_conll2008,
        "tags lemmas heads deps",
    ),
    "conll2009": (
        conll_heads.read_conll2009,
        conll_heads.write_conll2009,
        "tags lemmas morphs heads deps",
    ),
    "conll2012": (
        conll2012.read_conll2012,
        lambda s: conll2012.write_conll2012([s]),
        "tags tree entities",
    ),
    "conllu": (conllu.read_conllu, conllu.write_conllu, "spaces tags pos lemmas morphs heads deps"),
    "up": (conllu.read_up, conllu.write_up, "tags pos lemmas morphs heads deps"),
    "up-english": (
        conllu.read_up_english,
        conllu.write_up_english,
        "spaces tags pos lemmas morphs heads deps",
    ),
}


def held_frames(sentence, format):
    if format == "conllu":
        return []
    by_span = format in ("conll2004", "conll2005", "conll2012")
    return [
        (
            frame.predicate,
            frame.sense.split(".")[0] if format == "conll2004" else frame.sense,
            [(a.role, a.start, a.end) if by_span else (a.role, a.head) for a in frame.arguments],
        )
        for frame in sentence.frames
    ]


def held(sentences, format):
    layers = ["words", *FORMATS[format][2].split()]
    return [
        ({name: getattr(s, name) for name in layers}, held_frames(s, format)) for s in sentences
    ]


def with_semicolons(text):
    output = io.StringIO()
    rows = [
        line.split("\t") for line in text.splitlines() if not line.startswith(("# ", "#b", "#e"))
    ]
    width = max(map(len, rows))
    csv.writer(output, delimiter=";").writerows(row + [""] * (width - len(row)) for row in rows)
    return output.getvalue().encode()


SAVED_AS = {
    "clean": str.encode,
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.encode("utf-16"),
    "cp1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "spaces": lambda text: text.replace("\t", " ").encode(),
    "aligned": lambda text: text.replace("\t", "  \t ").replace("\n", " \n").encode(),
    "semicolons": with_semicolons,
    "blank-lines": lambda text: ("\n" + text.replace("\n\n", "\n\n \n\n")).encode(),
    "docstart": lambda text: ("-DOCSTART- -X- O\n\n" + text).encode(),
    "no-final-newline": lambda text: text.rstrip("\n").encode(),
}


@pytest.fixture
def save(tmp_path):
    def save(content):
        path = tmp_path / "corpus"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.mark.parametrize("format", FORMATS)
def test_random_sentences_survive_a_round_trip(save, format):
    read, write, _ = FORMATS[format]
    rng = random.Random(format)
    sentences = [random_sentence(rng) for _ in range(400)]
    found = read(save("".join(map(write, sentences))))
    for ours, theirs in zip(held(found, format), held(sentences, format), strict=True):
        assert ours == theirs


@pytest.mark.parametrize("saved_as", SAVED_AS)
@pytest.mark.parametrize("format", FORMATS)
def test_files_as_people_save_them(save, format, saved_as):
    read, write, _ = FORMATS[format]
    rng = random.Random(format + saved_as)
    sentences = [random_sentence(rng) for _ in range(20)]
    path = save(SAVED_AS[saved_as]("".join(map(write, sentences))))
    assert recognise(path) == format.replace("2004", "2005")
    assert held(read(path), format) == held(sentences, format)


@pytest.mark.parametrize("format", COLUMN_FORMATS)
def test_docs_written_and_read_are_written_the_same_again(save, format):
    rng = random.Random(format)
    docs = [
        to_doc(Vocab(), [replace(random_sentence(rng), spaces=None) for _ in range(3)])
        for _ in range(20)
    ]
    text = "".join(format_doc(doc, format) for doc in docs)
    found = list(read_corpus(save(text), Vocab(), sentences_per_doc=3))
    assert [doc.text for doc in found] == [doc.text for doc in docs]
    assert "".join(format_doc(doc, format) for doc in found) == text


@pytest.mark.parametrize("format", FORMATS)
def test_damage_costs_at_most_the_sentence_it_is_in(save, format):
    read, write, _ = FORMATS[format]
    rng = random.Random(format)
    for _ in range(150):
        good = random_sentence(rng)
        rows = [line.split("\t") for line in write(random_sentence(rng)).splitlines()]
        row = rng.choice([row for row in rows if len(row) > 1])
        row[rng.randrange(len(row))] = rng.choice(
            ["", "(", "*)", "(A*", "99", "1-", "3-1", "x\ty", "²"]
        )
        path = save("\n".join(map("\t".join, rows)) + "\n\n" + write(good))
        errors = []
        found = list(read(path, None, errors.append))
        assert held(found[-1:], format) == held([good], format)
        assert len(found) + len(errors) == 2
        assert all(1 <= error.line <= len(rows) for error in errors)
        assert sum(len(doc) for doc in read_corpus(path, Vocab(), format, on_error=errors.append))
        recognise(path)


def spans(*cells):
    return "".join(f"w NN {'go' if i == 1 else '-'} {cell}\n" for i, cell in enumerate(cells))


def tree(*heads):
    return "".join(f"{i} w w X X _ {head} dep _ _\n" for i, head in enumerate(heads, 1))


@pytest.mark.parametrize(
    ("format", "text", "message"),
    [
        ("conll2005", spans("(ARG0(ARG1*))", "(V*)"), "line 1: .* nests ARG1 inside ARG0"),
        ("conll2005", spans("*", "(V*)", "(A1*", "*"), "line 3: the A1 span .* never closed"),
        ("conll2005", spans("*)", "(V*)"), "line 1: .* never opened"),
        ("conll2005", spans("*", "(V*)", ""), "line 3: expected 4 columns, found 3"),
        ("conll2005", spans("", ""), "line 1: .* 1 predicate.* 0 column"),
        ("conll2005", spans("*", "(V*)", "A1"), "line 3: 'A1' is not a bracket"),
        ("conll2004", spans("(A0*A1)", "(V*V)"), "line 1: .* closes A1, but A0 is open"),
        ("conll2005", "- (A0*)\ngo (V*)\n", "line 1: .* paste the words in front"),
        ("conll2012", "d 0 0 [WORD] NN * - - - - * -\n", "line 1: this is a skeleton"),
        ("conll2009", tree(0), "line 1: expected at least 13 columns, found 10"),
        ("conllu", tree(0, 7), "line 2: the head '7' is not a number from 0 to 2"),
        ("conllu", tree(0, "_"), "line 2: the head '_'"),
        ("conllu", tree(0, 3, 2), "line 2: .* cycle"),
        ("conllu", tree(0) + tree(0), "line 2: expected word number 2, found '1'"),
        ("up", "1 w w X X _ 0 root yes go.01 _\n", "line 1: expected Y or _"),
        (None, "Plain prose is\nno corpus.\n", "fit no known corpus format"),
        (None, "", "no sentences"),
    ],
)
def test_malformed_files_name_the_line_and_cause(save, format, text, message):
    with pytest.raises(FormatError, match=f"corpus.*{message}"):
        list(read_corpus(save(text), Vocab(), format))


LAYERS_2005 = {
    "entities": ["(PER*)", "*", "*"],
    "tags": ["NNP", "VBD", "NNS"],
    "chunks": ["(NP*)", "(VP*)", "(NP*)"],
    "clauses": ["(S*", "*", "*)"],
    "tree": ["(S1(S(NP*)", "(VP*", "(NP*))))"],
    "senses": ["-", "01", "-"],
}


@pytest.mark.parametrize(
    "order",
    [
        "entities tags chunks clauses tree senses",
        "tags tree entities senses",
        "tags tree senses entities",
        "tags chunks clauses entities",
        "tags tree",
        "senses",
        "",
    ],
)
def test_conll2005_layers_are_pasted_in_any_order(save, order):
    columns = [["Ana", "sold", "boats"], *(LAYERS_2005[name] for name in order.split())]
    columns += [["-", "sell", "-"], ["(A0*)", "(V*)", "(AM-LOC*)"]]
    [found] = conll_spans.read_conll2005(save("\n".join(map(" ".join, zip(*columns, strict=True)))))
    wanted = {
        "entities": [("PER", 0, 1)],
        "tags": ["NNP", "VBD", "NNS"],
        "chunks": [("NP", 0, 1), ("VP", 1, 2), ("NP", 2, 3)],
        "clauses": [("S", 0, 3)],
        "tree": "(S1 (S (NP (NNP Ana)) (VP (VBD sold) (NP (NNS boats)))))",
    }
    for name, value in wanted.items():
        assert getattr(found, name) == (value if name in order else None)
    sense = "sell.01" if "senses" in order else "sell.XX"
    assert held_frames(found, "conll2005") == [(1, sense, [("ARG0", 0, 1), ("ARGM-LOC", 2, 3)])]


def test_conll2008_uses_the_split_forms(save):
    text = """1 oil-fired oil-fired JJ JJ oil oil NN 3 HMOD _ A2
              2 _ _ _ _ - - HYPH 1 HYPH _ _
              3 _ _ _ _ fired fire VBN 0 ROOT fire.01 _"""
    [doc] = read_corpus(save(text), Vocab())
    assert (doc.text, [token.tag_ for token in doc]) == ("oil-fired ", ["NN", "HYPH", "VBN"])
    assert doc[2]._.frame.get("ARG2").head.text == "oil"


def test_conll2009_test_files_give_bare_predicates_and_predicted_syntax(save):
    text = "1 Ana _ ana _ NNP _ _ _ 2 _ SBJ _\n2 left _ leave _ VBD _ Past|Ind _ 0 _ ROOT Y\n"
    [doc] = read_corpus(save(text), Vocab())
    assert [(t.lemma_, t.tag_, t.head.i) for t in doc] == [("ana", "NNP", 1), ("leave", "VBD", 1)]
    assert read_frames(doc) == [FrameData(1, None, [])]


def test_conll2012_lemmas_of_word_senses_are_not_predicates(save):
    text = """#begin document (nw/a); part 001
        nw/a 1 0 Boats NNS (TOP(S(NP*) boat - 1 Ana * (ARG1*) (4)
        nw/a 1 1 sank VBD (VP*))) sink 01 2 Ana * (V*) -

        #end document"""
    [doc] = read_corpus(save(text), Vocab())
    assert doc.user_data["id"] == "nw/a"
    assert [(frame.sense, len(frame.arguments)) for frame in doc._.frames] == [("sink.01", 1)]


def test_the_propbank_release_layout_is_read_as_conll2012(save):
    text = "a 0 0 Give VB (TOP(VP* give give_up.07 (V*\na 0 1 up RP *)) - - *)\n"
    [doc] = read_corpus(save(text), Vocab())
    assert (doc[0]._.frame.sense, doc[0]._.frame.particles) == ("give_up.07", (doc[1],))


def test_conllu_multiword_tokens_empty_nodes_and_blank_cells(save):
    rows = ["1-2 don't", "1 do", "2 n't", "2.1 go", "3-4 al", "3 a", "4 el"]
    [doc] = read_corpus(save("".join(f"{row}{' _' * 8}\n" for row in rows)), Vocab(), "conllu")
    assert doc.text == "don't a el "
    assert not any(doc.has_annotation(name) for name in ("DEP", "TAG", "POS", "LEMMA"))


def test_unannotated_up_sentences_are_unknown_rather_than_empty(save):
    text = tree(0) + "\n# propbank = no-up\n" + tree(0)
    assert [is_partial(doc) for doc in read_corpus(save(text), Vocab())] == [False, True]


def test_docs_follow_document_marks_or_else_hold_ten_sentences():
    plain = [Sentence(["a"])] * 12
    marked = [Sentence(["a"], opens_document=""), *plain]
    assert list(map(len, group_sentences(plain + marked * 2))) == [10, 2, 13, 13]
    assert list(map(len, group_sentences(marked, 6))) == [6, 6, 1]


def test_a_doc_holds_every_layer_of_its_sentences():
    rng = random.Random(0)
    for _ in range(50):
        sentences = [replace(random_sentence(rng), opens_document="a"), random_sentence(rng)]
        assert to_sentences(to_doc(Vocab(), sentences)) == sentences


def test_white_space_is_dropped_and_no_frame_is_cut_in_two():
    words = ["\n", "Ana", " ", "left", "New York", "Then", "rain"]
    doc = Doc(
        spacy.blank("xx").vocab, words, sent_starts=[True, False, False, True, False, True, False]
    )
    write_frames(doc, [FrameData(3, "leave.01", [ArgumentData("ARG0", 0, 3, 1)])])
    doc.ents = [Span(doc, 4, 5, "LOC")]
    first, second = to_sentences(doc)
    assert (first.words, second.words) == (["Ana", "left", "New York"], ["Then", "rain"])
    assert first.frames == [FrameData(1, "leave.01", [ArgumentData("ARG0", 0, 1, 0)])]
    assert (first.entities, second.entities) == ([("LOC", 2, 3)], [])
    assert "\tNew_York\t" in format_doc(doc, "conll2012")


@pytest.mark.parametrize(
    ("name", "format", "n_frames"),
    [
        ("UP_English-EWT/en_ewt-up-dev", "up-english", 4977),
        ("UP_Spanish-AnCora/es_ancora-up-dev", "up", 4574),
    ],
)
def test_universal_propositions_are_read_whole(corpora, name, format, n_frames):
    path = corpora / "UP-1.0" / f"{name}.conllu"
    assert recognise(path) == format
    assert sum(len(sentence.frames) for sentence in FORMATS[format][0](path)) == n_frames
