"""A pretrained BERT cut down to its lowest layers, each with fewer feed-forward units.

A sentence encoder's top layers have lost most of what they knew of single words. The feed-forward
units are two thirds of a layer's work, and those that stay can stand in for many of the others.
"""

from collections.abc import Sequence
from pathlib import Path

import torch
from spacy.tokens import Doc
from spacy.util import minibatch
from transformers import AutoModel, AutoTokenizer

from spacy_srl_ner.building.export import subwords_of
from spacy_srl_ner.syntax.words import Sentences

from .transformer import word_vectors

_DROPPED_AT_ONCE = 16
_RIDGE = 0.01  # of the units' mean variance


def keep_units(
    values: torch.Tensor, linear: torch.nn.Linear, count: int
) -> tuple[torch.Tensor, torch.nn.Linear]:
    """The `count` columns of these inputs that a layer needs most, and a layer on them alone that
    gives nearly the same outputs. As in Optimal Brain Surgeon, the others make up for each loss."""
    means = values.mean(dim=0)
    covariance = torch.cov(values.T).double()
    covariance += _RIDGE * covariance.diagonal().mean() * torch.eye(len(means))
    inverse, weights = covariance.inverse(), linear.weight.detach().double()
    kept = torch.arange(len(means))
    while len(kept) > count:
        order = (weights.square().sum(dim=0) / inverse.diagonal()).argsort()
        n_dropped = min(_DROPPED_AT_ONCE, len(kept) - count)
        drop, stay = order[:n_dropped], order[n_dropped:].sort().values
        shift = torch.linalg.solve(inverse[drop][:, drop], inverse[drop][:, stay])
        weights = weights[:, stay] - weights[:, drop] @ shift
        inverse, kept = inverse[stay][:, stay] - inverse[stay][:, drop] @ shift, kept[stay]
    fitted = torch.nn.Linear(count, len(weights))
    fitted.weight.data = weights.float()
    fitted.bias.data = (linear.bias + linear.weight @ means - fitted.weight @ means[kept]).detach()
    return kept, fitted


@torch.no_grad()
def write_slim(source: str, depth: int, units: int, sample: Sequence[Doc], folder: Path) -> None:
    model = AutoModel.from_pretrained(source, num_hidden_layers=depth, add_pooling_layer=False)
    tokenizer = AutoTokenizer.from_pretrained(source)
    seen: dict[torch.nn.Module, list[torch.Tensor]] = {}
    for layer in model.encoder.layer:
        layer.output.dense.register_forward_pre_hook(
            lambda linear, inputs: seen.setdefault(linear, []).append(inputs[0].flatten(0, 1))
        )
    for windows in minibatch(subwords_of(model, tokenizer).windows(Sentences(sample)), 50):
        word_vectors(model, windows)
    for layer in model.encoder.layer:
        values = torch.cat(seen.pop(layer.output.dense))
        kept, layer.output.dense = keep_units(values, layer.output.dense, units)
        first = layer.intermediate.dense
        first.weight.data, first.bias.data = first.weight[kept], first.bias[kept]
    model.config.intermediate_size = units
    model.save_pretrained(folder)
    tokenizer.save_pretrained(folder)
