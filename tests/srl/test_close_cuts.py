import numpy as np
import pytest

from spacy_srl_ner.learning.templates import Rows
from spacy_srl_ner.learning.tokens import offsets_of
from spacy_srl_ner.srl.joint.cuts import Cuts, of_close_cuts


@pytest.mark.parametrize("seed", range(20))
def test_the_second_score_is_asked_for_close_cuts_alone(seed):
    rng = np.random.default_rng(seed)
    offsets = offsets_of(rng.integers(1, 6, size=rng.integers(0, 8)))
    first, second = rng.normal(size=(2, offsets[-1])).astype(np.float32)
    numbers = Rows(("number",), np.arange(offsets[-1])[None])
    expected, wanted, asked = np.zeros_like(first), [], []
    for start, end in zip(offsets, offsets[1:], strict=False):
        close = [i for i in range(start, end) if first[i] >= first[start:end].max() - 1]
        if len(close) > 1:
            expected[start:end] = second[close].min()
            expected[close] = second[close]
            wanted += close

    def scorer(cuts):
        asked.extend(cuts.slots["number"])
        return second[cuts.values["number"]]

    found = of_close_cuts(scorer, Cuts(numbers, numbers, offsets, offsets[:0]), first, 1.0)
    assert (found.tolist(), asked) == (expected.tolist(), wanted)
