import weakref

import spacy_srl_ner
from spacy_srl_ner.annotations.offsets import text_of


def test_the_kept_text_is_the_docs_and_goes_with_it():
    nlp = spacy_srl_ner.load("srl")
    doc = nlp.make_doc(" <b>Ana</b>  sold\nvitamin A. It's gone. ")
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[1:5])
    assert text_of(doc) == text_of(doc.copy()) == doc.text
    empty = nlp.make_doc("")
    assert text_of(empty) == ""
    assert text_of(empty.from_bytes(doc.to_bytes())) == doc.text
    alive = weakref.ref(doc)
    del doc, retokenizer
    assert alive() is None
