import csv

import pytest

from spacy_srl_ner.formats.corpora.mentions import read_mentions
from spacy_srl_ner.scoring.clusters import cluster_counts, scores_of


def test_the_example_of_pradhan_2014():
    scores = scores_of(cluster_counts(["abc", "defg"], ["ab", "cd", "fghi"]))
    found = [scores[f"coref_{metric}_f"] for metric in ("muc", "bcub", "ceafe")]
    assert found == pytest.approx([0.40, 0.46, 0.52], abs=0.006)


def clusters(file):
    lines = [line for line in file.read_text().splitlines() if line.strip() and line[0] != "#"]
    found = {}
    for entity, *place in read_mentions(file, range(len(lines)), [x.split()[-1] for x in lines]):
        found.setdefault(entity, []).append(tuple(place))
    return list(found.values())


def test_the_reference_scorers_cases(corpora):
    folder = corpora / "coreference" / "evaluation-only" / "scorer-cases"
    cases = list(csv.DictReader((folder / "expected.tsv").read_text().splitlines(), delimiter="\t"))
    assert len(cases) == 54
    for case in cases:
        scores = scores_of(
            cluster_counts(*(clusters(folder / case[k]) for k in ("key", "response")))
        )
        found = [scores[f"coref_{case['metric']}_{measure}"] for measure in "rpf"]
        wanted = [float(case[name]) for name in ("recall", "precision", "f1")]
        assert found == pytest.approx(wanted, abs=2e-4), case
