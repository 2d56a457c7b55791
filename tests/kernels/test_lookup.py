import numpy as np
import pytest

from spacy_srl_ner.kernels.linear.lookup import find_keys
from spacy_srl_ner.learning.lexicon import index_keys


@pytest.mark.parametrize("limit", [40, 1 << 16, 1 << 32], ids=["repeated", "crowded", "spread"])
@pytest.mark.parametrize("size", [0, 1, 2, 3, 300])
def test_a_directory_gives_the_first_place_of_each_key(limit, size):
    rng = np.random.default_rng(size)
    keys = sorted(rng.integers(limit, size=size).tolist())
    wanted = [*keys, *rng.integers(limit, size=100).tolist(), 0, 2**32 - 1]
    found = find_keys(index_keys(np.array(keys, np.uint32)), np.array(wanted, np.uint32))
    assert found.tolist() == [keys.index(key) if key in keys else -1 for key in wanted]
