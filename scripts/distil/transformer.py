"""Word vectors from a Hugging Face transformer, with no work spent on padding."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import torch

from spacy_srl_ner.syntax.subwords import Window

_SHORTEST_ROW = 64


def _rows(sizes: Sequence[int], length: int) -> list[int]:
    """Where each window starts in rows of this length laid end to end: first fit, longest first."""
    filled: list[int] = []
    starts = [0] * len(sizes)
    for i in sorted(range(len(sizes)), key=sizes.__getitem__, reverse=True):
        row = next((r for r, used in enumerate(filled) if used + sizes[i] <= length), len(filled))
        filled += [0] * (row == len(filled))
        starts[i] = row * length + filled[row]
        filled[row] += sizes[i]
    return starts


def word_vectors(model: Any, windows: Sequence[Window]) -> torch.Tensor:
    """Several windows share a row, and a mask keeps each to itself."""
    sizes = [len(window.ids) for window in windows]
    least = max(*sizes, min(_SHORTEST_ROW, sum(sizes)))
    layouts = ((length, _rows(sizes, length)) for length in range(least, least + 8))
    length, starts = min(layouts, key=lambda each: (max(each[1]) // each[0] + 1) * each[0])
    cells = np.zeros((4, (max(starts) // length + 1) * length), dtype=np.int64)
    first_position = getattr(model.embeddings, "padding_idx", -1) + 1  # RoBERTa counts from 2
    links, shares, n_words = [], [], 0
    for number, (window, start, size) in enumerate(zip(windows, starts, sizes, strict=True), 1):
        positions = np.arange(size) + first_position
        cells[:, start : start + size] = window.ids, window.types, positions, [number] * size
        words, subwords = window.pooling.nonzero()
        links.append([words + n_words, subwords + start])
        shares.append(window.pooling[words, subwords])
        n_words += len(window.pooling)
    ids, types, positions, owners = torch.from_numpy(cells).unflatten(1, (-1, length))
    mask = owners[:, None, :, None] == owners[:, None, None, :]
    vectors = model(ids, mask, token_type_ids=types, position_ids=positions)[0].flatten(0, 1)
    words, subwords = torch.from_numpy(np.hstack(links))
    parts = vectors.float().index_select(0, subwords) * torch.from_numpy(np.hstack(shares))[:, None]
    return torch.zeros(n_words, parts.shape[1]).index_add(0, words, parts)


def layer_optimizer(layers: Sequence[torch.nn.Module], decay: float) -> torch.optim.Optimizer:
    """Lower layers hold what pretraining knows, so each moves `decay` times as far as the next."""
    groups = [
        {"params": [p for p in layer.parameters() if p.requires_grad], "share": decay**depth}
        for depth, layer in enumerate(reversed(layers))
    ]
    return torch.optim.AdamW(groups, betas=(0.9, 0.98), weight_decay=0.01, fused=True)


def take_step(optimizer: torch.optim.Optimizer, rate: float) -> None:
    for group in optimizer.param_groups:
        group["lr"] = rate * group["share"]
    torch.nn.utils.clip_grad_norm_([p for g in optimizer.param_groups for p in g["params"]], 1.0)
    optimizer.step()
    optimizer.zero_grad()
