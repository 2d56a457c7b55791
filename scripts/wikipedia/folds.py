"""Cross-validate the graph CRFs and the SVMs by page, and save what each says of every anchor."""

import time
from pathlib import Path

import numpy as np
import typer
from scipy.sparse import csr_array, hstack
from sklearn.svm import LinearSVC

from spacy_srl_ner.wikipedia.crf import train_crf
from spacy_srl_ner.wikipedia.graph import LinkGraph
from spacy_srl_ner.wikipedia.inference import components
from spacy_srl_ner.wikipedia.pages import Article, read_pages
from spacy_srl_ner.wikipedia.targets import read_articles, read_seeds

EDGE_SETS = ("I", "S", "C", "R", "SC", "SR", "CR", "SCR")
N_FOLDS = 5


def svm_labels(
    graph: LinkGraph, gold: np.ndarray, n_labels: int, is_test: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The labels of the independent SVM, and of the one that also reads the previous label.

    The previous anchor is the one before in the same list. In training, its label is the gold one
    or, where there is none, the independent SVM's.
    """
    columns = np.unique(graph.features, return_inverse=True)[1].astype(np.int32)
    features = csr_array((np.ones(len(columns)), columns, graph.starts.astype(np.int32)))
    train = np.flatnonzero(~is_test & (gold >= 0))
    independent = (
        LinearSVC(C=1.0, random_state=0).fit(features[train], gold[train]).predict(features)
    )

    opens_list = np.diff(components(len(graph), graph.pairs), prepend=-1) != 0
    labels = np.where(is_test | (gold < 0), independent, gold)
    previous = np.where(opens_list, n_labels, np.roll(labels, 1))
    history = csr_array(np.eye(n_labels + 1)[previous[train]])
    svm = LinearSVC(C=1.0, random_state=0).fit(hstack([features[train], history]), gold[train])
    feature_weights, history_weights = np.split(svm.coef_.T, [features.shape[1]])
    scores = features @ feature_weights + svm.intercept_
    for i in np.flatnonzero(is_test):
        total = scores[i] + history_weights[n_labels if opens_list[i] else labels[i - 1]]
        # With two classes there is one score, which is positive for the second.
        labels[i] = svm.classes_[total.argmax() if len(total) > 1 else int(total[0] > 0)]
    return independent[is_test], labels[is_test]


def cross_validate(
    graph: LinkGraph, labels: list[str], gold: np.ndarray, has_sentence: np.ndarray
) -> dict[str, np.ndarray]:
    """Arrays over the labelled anchors. No label of a test page is known to the models."""
    targets = np.unique([anchor.target for anchor in graph.anchors], return_inverse=True)[1]
    found = {"gold": gold, "page": graph.page_of, "has_sentence": has_sentence}

    def record(name: str, is_test: np.ndarray, values: np.ndarray) -> None:
        found.setdefault(name, np.zeros(len(graph), values.dtype))[is_test] = values

    for fold in range(N_FOLDS):
        started = time.process_time()
        is_test = graph.page_of % N_FOLDS == fold
        record("is_seen", is_test, np.isin(targets[is_test], targets[~is_test]))
        for letters in EDGE_SETS:
            edged = graph.with_edges(letters)
            crf = train_crf(edged.select(~is_test), gold[~is_test], len(labels))
            marginals = crf.marginals(edged.select(is_test))
            record(f"label CRF {letters}", is_test, marginals.argmax(axis=1))
            record(f"confidence CRF {letters}", is_test, marginals.max(axis=1))
        for name, said in zip("IP", svm_labels(graph, gold, len(labels), is_test), strict=True):
            record(f"label SVM {name}", is_test, said)
        print(f"Fold {fold + 1}: {time.process_time() - started:.0f} CPU-seconds", flush=True)
    return {"labels": np.array(labels)} | {name: row[gold >= 0] for name, row in found.items()}


def main(pages: Path, seeds: Path, articles: Path, output: Path) -> None:
    described = read_articles(articles)
    graph = LinkGraph.from_pages(list(read_pages(pages)), described)
    labels, gold = graph.gold(read_seeds(seeds))
    print(
        f"{len(graph)} anchors, {(gold >= 0).sum()} labelled; S, C, R: {np.bincount(graph.kinds)}"
    )
    sentences = [described.get(a.target, Article()).first_sentence for a in graph.anchors]
    results = cross_validate(graph, labels, gold, np.array(list(map(bool, sentences))))
    output.parent.mkdir(parents=True, exist_ok=True)
    np.savez_compressed(output, allow_pickle=False, **results)


if __name__ == "__main__":
    typer.run(main)
