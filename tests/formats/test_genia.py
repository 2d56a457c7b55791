import random
from xml.sax.saxutils import escape

import pytest

from spacy_srl_ner.formats.corpora.genia import Term, read_genia_tags, read_genia_terms
from spacy_srl_ner.formats.text import FormatError


def article(*sentences):
    body = "".join(f"<sentence>{sentence}</sentence>\n" for sentence in sentences)
    about = "<articleinfo><bibliomisc>MEDLINE:7</bibliomisc></articleinfo>"
    return f"<set>\n<article>{about}\n<abstract>{body}</abstract></article></set>"


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "terms.xml").write_text(text, encoding=encoding)
    return list(read_genia_terms(tmp_path / "terms.xml"))


def random_markup(rng, start, terms, depth=0):
    markup = text = ""
    for _ in range(rng.randint(1, 3)):
        if depth < 3 and rng.random() < 0.4:
            inner, words = random_markup(rng, start + len(text), terms, depth + 1)
            terms.append(Term(start + len(text), start + len(text + words), f"class_{depth}"))
            markup += f'<cons sem="G#class_{depth}">{inner}</cons>'
        else:
            words = rng.choice(["a ", "<", "β-2", " & "])
            markup += escape(words)
        text += words
    return markup, text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_nested_terms_keep_their_offsets(tmp_path, encoding):
    rng = random.Random(0)
    for _ in range(30):
        terms = []
        markup, text = random_markup(rng, len("Title. "), terms)
        (abstract,) = read(tmp_path, article("Title.", markup), encoding)
        assert abstract[:3] == ("7", f"Title. {text}", [0, 7])
        assert sorted(abstract.terms) == sorted(terms)


def test_a_coordination_is_one_term(tmp_path):
    both = '<cons sem="(AND G#lipid G#atom)"><cons>x</cons> and <!-- c --><cons>y</cons></cons>'
    assert read(tmp_path, article(both))[0].terms == [Term(0, 7, "lipid")]


def test_errors_name_the_file_and_line(tmp_path):
    with pytest.raises(FormatError, match="terms.xml, line 4: malformed XML"):
        read(tmp_path, article("fine", "<cons>open"))
    with pytest.raises(FormatError, match="no <article>"):
        read(tmp_path, "<html/>")


def test_tags_lose_the_record_fields(tmp_path):
    path = tmp_path / "tags.pos"
    path.write_text("UI/LS -/: 7/CD\nTI/LS -/: a/b/NN bound/JJ|VBN\nt (x)/NN\n")
    expected = [("a/b", "NN"), ("bound", "JJ"), ("t", ""), ("(x)", "NN")]
    assert read_genia_tags(path) == {"7": expected}
    path.write_text("\nword/NN\n")
    with pytest.raises(FormatError, match="line 2"):
        read_genia_tags(path)
