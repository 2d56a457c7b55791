import pytest

import spacy_srl_ner

NAMES = {"gene": ["AKT1", "MTOR", "EGFR"], "chemical": ["Taxol"], "disease": ["liver cancer"]}


@pytest.fixture(scope="package")
def nlp():
    nlp = spacy_srl_ner.load("srl")
    patterns = [{"label": label, "pattern": name} for label in NAMES for name in NAMES[label]]
    nlp.add_pipe("entity_ruler").add_patterns(patterns)
    return nlp


@pytest.fixture(scope="package")
def rows(nlp):
    """Some columns of the rows of one lemma. A single column comes without its tuple."""

    def read(text, lemma, *columns):
        found = spacy_srl_ner.statement_rows(nlp(text))
        own = [row for row in found if row["sense"].startswith(f"{lemma}.")]
        return [tuple(map(row.get, columns)) if columns[1:] else row[columns[0]] for row in own]

    return read
