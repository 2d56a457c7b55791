"""The words that tell which organism's genes a text is about."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
from sklearn.linear_model import LogisticRegression
from spacy.attrs import IS_PUNCT, LIKE_NUM, LOWER

from spacy_srl_ner.linking.organisms import Cues, cue_class

from .examples import Annotated

_LEAST_DOCS = 4
_N_WORDS = 1000


def learn_cues(docs: Sequence[Annotated], organisms: Mapping[str, str]) -> Cues:
    """`organisms` has each gene's. A Doc counts for a class by that class's share of its genes.

    A word's prior is the wider the more it tells alone, by the chi-squared statistic.
    """
    bags, rows = [], []
    for own in docs:
        genes = [gold for gold in own.gold if gold and gold in organisms]
        if genes:
            rows.append(
                np.bincount([cue_class(organisms[g]) for g in genes], minlength=4) / len(genes)
            )
            tokens = own.doc.to_array([LOWER, IS_PUNCT, LIKE_NUM])
            bags.append(Counter(tokens[~tokens[:, 1:].any(1), 0].tolist()))
    frequencies = Counter(word for bag in bags for word in bag)
    words = sorted(word for word, count in frequencies.items() if count >= _LEAST_DOCS)
    shares, counts = np.array(rows), np.array([[bag[word] for word in words] for bag in bags])
    expected = np.outer((counts > 0).sum(0), shares.mean(0))
    chi_squared = (((counts > 0).T @ shares - expected) ** 2 / (expected + 1)).sum(1)
    best = np.sort(np.argsort(-chi_squared, kind="stable")[:_N_WORDS])
    scales = np.sqrt(chi_squared[best] / chi_squared.max())
    table, (which, classes) = np.log1p(counts[:, best]) * scales, shares.nonzero()
    model = LogisticRegression(C=5, max_iter=500).fit(table[which], classes, shares[which, classes])
    return Cues(np.array(words, np.uint64)[best], (model.coef_ * scales).T.copy(), model.intercept_)
