"""The 8-bit layers that the teacher trains and labels with."""

import numpy as np
import pytest

torch = pytest.importorskip("torch")
int8 = pytest.importorskip("scripts.distil.int8")


@pytest.mark.parametrize("orders", ["CC", "CF", "FC"])
def test_sums_are_exact_at_the_largest_codes(orders):
    rng = np.random.default_rng(0)
    a, b = (
        int8._round_rows(rng.choice(np.float32([-1, 1, 1, 1]), shape), np.ones(shape[1], "f"))[0]
        for shape in ((40, 64), (64, 48))
    )
    found = int8._sums(np.asarray(a, order=orders[0]), np.asarray(b, order=orders[1]))
    assert np.array_equal(found.numpy(), a.astype(int) @ b.astype(int))


def test_outputs_and_gradients_are_near_those_of_floats():
    def results(layer):
        layer.zero_grad()
        given = inputs.clone().requires_grad_()
        (outputs := layer(given)).backward(gradient)
        return outputs.detach(), given.grad, layer.weight.grad.clone()

    torch.manual_seed(0)
    layer = torch.nn.Linear(64, 96)
    inputs, gradient = torch.randn(200, 64) + 2, torch.randn(200, 96) + 1
    exact = results(layer)
    int8.use_if_faster(layer)
    for ours, theirs in zip(results(layer), exact, strict=True):
        assert (ours - theirs).norm() < 0.02 * theirs.norm()
