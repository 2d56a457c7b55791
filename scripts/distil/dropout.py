"""Dropout that cuts its masks from one long draw, as PyTorch's random numbers are slow on a CPU."""

from functools import cache

import torch

_DRAWN = 1 << 22


@cache
def _masks(rate: float) -> torch.Tensor:
    return (torch.rand(_DRAWN) >= rate) / (1 - rate)


class _Dropout(torch.nn.Dropout):
    def forward(self, inputs: torch.Tensor) -> torch.Tensor:
        size = inputs.numel()
        if not self.training or size > _DRAWN // 2:
            return super().forward(inputs)
        first = int(torch.randint(_DRAWN - size, ()))
        return inputs * _masks(self.p)[first : first + size].view(inputs.shape).to(inputs.dtype)


def draw_dropout_once(network: torch.nn.Module) -> None:
    for module in network.modules():
        if type(module) is torch.nn.Dropout:
            module.__class__ = _Dropout
