"""The ways in which spaCy copies a Doc."""

import copy
import json
import pickle

from spacy.tokens import Doc, DocBin
from spacy.vocab import Vocab


def through_docbin(doc):
    data = DocBin(docs=[doc], store_user_data=True).to_bytes()
    return next(DocBin().from_bytes(data).get_docs(Vocab()))


def through_json(doc):
    data = doc.to_json(underscore=["frame_dicts", "entity_records"])
    return Doc(Vocab()).from_json(json.loads(json.dumps(data)))


ROUTES = {
    "to_bytes": lambda doc: Doc(Vocab()).from_bytes(doc.to_bytes()),
    "DocBin": through_docbin,
    "to_json": through_json,
    "pickle": lambda doc: pickle.loads(pickle.dumps(doc)),
    "copy": lambda doc: doc.copy(),
    "deepcopy": copy.deepcopy,
    "from_docs": lambda doc: Doc.from_docs([doc]),
    "as_doc": lambda doc: doc[:].as_doc(copy_user_data=True),
}
