"""The teacher's transformer with its matrix products in 8 bits, by our own kernels."""

from collections.abc import Callable

import torch

from spacy_srl_ner.kernels.networks.integer_products import pack, project


def input_sizes(linear: torch.nn.Linear, largest_inputs: torch.Tensor) -> torch.Tensor:
    """What to divide each input channel by, and multiply its weights by.

    RoBERTa has a few channels that dwarf the rest, and would take all of a byte's range. So each
    shares its size evenly with its weights, as in SmoothQuant."""
    return (largest_inputs.clamp(min=1e-3) / linear.weight.detach().abs().amax(dim=0)).sqrt()


class IntegerLinear(torch.nn.Module):
    def __init__(self, linear: torch.nn.Linear, largest_inputs: torch.Tensor):
        super().__init__()
        weights = linear.weight.detach().T
        sizes = input_sizes(linear, largest_inputs)
        self._factors = 1 / sizes
        self._matrix = pack((weights * sizes[:, None]).numpy(), linear.bias.detach().numpy())

    def forward(self, inputs: torch.Tensor) -> torch.Tensor:
        rows = (inputs * self._factors).flatten(0, -2).numpy()
        return torch.from_numpy(project(rows, self._matrix)).unflatten(0, inputs.shape[:-1])


def quantise(encoder: torch.nn.Module, run_sample: Callable[[], object]) -> None:
    """Replace the linear layers. `run_sample` runs the encoder on typical text."""
    largest: dict[torch.nn.Module, torch.Tensor] = {}

    def watch(linear: torch.nn.Module, inputs: tuple[torch.Tensor]) -> None:
        seen = inputs[0].abs().flatten(0, -2).amax(dim=0)
        largest[linear] = torch.maximum(seen, largest.get(linear, seen))

    places = [
        (parent, name, child)
        for parent in encoder.modules()
        for name, child in parent.named_children()
        if isinstance(child, torch.nn.Linear)
    ]
    for _, _, linear in places:
        linear.register_forward_pre_hook(watch)
    run_sample()
    for parent, name, linear in places:
        setattr(parent, name, IntegerLinear(linear, largest[linear]))
