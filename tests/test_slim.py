"""Cutting a transformer's feed-forward units."""

import pytest

slim = pytest.importorskip("scripts.distil.slim")
torch = pytest.importorskip("torch")


def test_units_that_others_predict_go_and_the_outputs_stay():
    torch.manual_seed(0)
    own = torch.randn(2000, 40)
    values = torch.cat([own, 3 + 0.1 * own @ torch.randn(40, 20)], dim=1)
    linear = torch.nn.Linear(60, 5)
    kept, fitted = slim.keep_units(values, linear, 45)
    assert len(kept) == 45
    assert (fitted(values[:, kept]) - linear(values)).abs().mean() < 0.05 * linear(values).std()
