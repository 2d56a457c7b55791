import numpy as np


def assert_gradient(loss, values, gradient, step=1e-2, tolerance=0.03):
    """Compare with central differences along a few random directions, which suits float32."""
    rng, original = np.random.default_rng(0), values.copy()
    for _ in range(3):
        direction = rng.normal(size=values.shape) + 3 * gradient / (gradient.std() or 1)
        direction /= np.linalg.norm(direction)
        values[...] = original + step * direction
        above = loss()
        values[...] = original - step * direction
        below = loss()
        values[...] = original
        expected = (above - below) / (2 * step)
        assert abs(expected) > 0
        np.testing.assert_allclose((gradient * direction).sum(), expected, rtol=tolerance)
