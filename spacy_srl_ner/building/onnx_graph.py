"""A Hugging Face transformer as an ONNX graph in 8 bits. Only this step needs PyTorch."""

import copy
import io
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import onnx
import torch

from ..syntax.onnx_encoder import INPUTS
from ..syntax.subwords import Window

# Without VNNI, x86 sums two products of bytes in 16 bits, which weights of 7 bits never overflow.
_WEIGHT_LEVELS = 63
_SMALLEST_TABLE = 5000  # rows: those of positions and token types stay floats
_LEAST_PEAK = 0.05  # a token whose units are all off has no peak to divide by
_OPSET = 17
_PLAIN_ATTENTION = ("bert", "roberta", "xlm-roberta")


def _rounded(rows: torch.Tensor, levels: int) -> tuple[torch.Tensor, torch.Tensor]:
    scales = rows.abs().amax(dim=1).clamp(min=1e-12) / levels
    return (rows / scales[:, None]).round().to(torch.int8), scales


class _Product(torch.autograd.Function):
    @staticmethod
    def forward(_: Any, inputs: Any, codes: Any, scales: Any, bias: Any) -> torch.Tensor:
        return inputs @ (codes * scales) + bias

    @staticmethod
    def symbolic(graph: Any, inputs: Any, codes: Any, scales: Any, bias: Any) -> Any:
        zero = graph.op("Constant", value_t=torch.tensor(0, dtype=torch.int8))
        product = graph.op(
            "com.microsoft::DynamicQuantizeMatMul", inputs, codes, scales, zero, bias
        )
        return product.setType(inputs.type().with_sizes([None] * inputs.type().dim()))


def input_sizes(linear: torch.nn.Linear, largest_inputs: torch.Tensor) -> torch.Tensor:
    """What to divide each input channel by, and multiply its weights by.

    Transformers have a few channels that dwarf the rest, and would take all of a byte's range. So
    each shares its size evenly with its weights, as in SmoothQuant."""
    largest_inputs = largest_inputs.clamp(min=largest_inputs.median().clamp(min=1e-6))
    return (largest_inputs / linear.weight.detach().abs().amax(dim=0).clamp(min=1e-6)).sqrt()


class _Linear(torch.nn.Module):
    def __init__(self, linear: torch.nn.Linear, largest_inputs: torch.Tensor):
        super().__init__()
        sizes = input_sizes(linear, largest_inputs)
        codes, self.scales = _rounded(linear.weight.detach() * sizes, _WEIGHT_LEVELS)
        self.codes, self.factors = codes.T.contiguous(), 1 / sizes
        self.is_narrowing = linear.in_features > linear.out_features
        self.bias = torch.zeros(len(codes)) if linear.bias is None else linear.bias.detach()

    def forward(self, inputs: torch.Tensor) -> torch.Tensor:
        inputs = inputs * self.factors
        if not self.is_narrowing:
            return _Product.apply(inputs, self.codes, self.scales, self.bias)
        # Some feed-forward units fire hugely on one token, and the runtime has one scale for all.
        peaks = inputs.amax(dim=-1, keepdim=True).clamp(min=_LEAST_PEAK)
        no_bias = torch.zeros_like(self.bias)
        product = _Product.apply(inputs * (1 / peaks), self.codes, self.scales, no_bias)
        return product * peaks + self.bias


class _Embedding(torch.nn.Module):
    def __init__(self, embedding: torch.nn.Embedding):
        super().__init__()
        self.codes, self.scales = _rounded(embedding.weight.detach(), 127)

    def forward(self, ids: torch.Tensor) -> torch.Tensor:
        return self.codes[ids].float() * self.scales[:, None][ids]


class _Attention(torch.autograd.Function):
    @staticmethod
    def forward(_: Any, query: Any, key: Any, value: Any, heads: int) -> torch.Tensor:
        parts = (each.unflatten(2, (heads, -1)).transpose(1, 2) for each in (query, key, value))
        return torch.nn.functional.scaled_dot_product_attention(*parts).transpose(1, 2).flatten(2)

    @staticmethod
    def symbolic(graph: Any, query: Any, key: Any, value: Any, heads: int) -> Any:
        mixed = graph.op("com.microsoft::MultiHeadAttention", query, key, value, num_heads_i=heads)
        return mixed.setType(query.type().with_sizes([None] * 3))


class _SelfAttention(torch.nn.Module):
    """One product and one operator. On a sentence, the small steps of a traced one add up."""

    def __init__(self, attention: Any):
        super().__init__()
        parts = attention.query, attention.key, attention.value
        self.heads, self.width = attention.num_attention_heads, attention.query.out_features
        self.project = torch.nn.Linear(attention.query.in_features, 3 * self.width)
        self.project.weight.data = torch.cat([part.weight for part in parts])
        self.project.bias.data = torch.cat([part.bias for part in parts])

    def forward(self, hidden_states: torch.Tensor, *_: Any, **__: Any) -> tuple[torch.Tensor, None]:
        parts = self.project(hidden_states).split([self.width] * 3, dim=2)
        return _Attention.apply(*parts, self.heads), None


def _fuse_attention(model: Any) -> None:
    config = model.config
    is_absolute = getattr(config, "position_embedding_type", "absolute") == "absolute"
    if config.model_type in _PLAIN_ATTENTION and is_absolute and not config.is_decoder:
        for layer in model.encoder.layer:
            layer.attention.self = _SelfAttention(layer.attention.self)


class _Vectors(torch.nn.Module):
    def __init__(self, model: torch.nn.Module):
        super().__init__()
        self.model = model

    def forward(self, ids: torch.Tensor, types: torch.Tensor) -> torch.Tensor:
        has_types = getattr(self.model.config, "type_vocab_size", 0) > 1
        return self.model(input_ids=ids, **({"token_type_ids": types} if has_types else {}))[0]


def _quantise(model: torch.nn.Module, run_sample: Callable[[], object]) -> None:
    largest: dict[torch.nn.Module, torch.Tensor] = {}

    def watch(linear: torch.nn.Module, inputs: tuple[torch.Tensor]) -> None:
        seen = inputs[0].abs().flatten(0, -2).amax(dim=0)
        largest[linear] = torch.maximum(seen, largest.get(linear, seen))

    places = [(owner, *child) for owner in model.modules() for child in owner.named_children()]
    for _, _, child in places:
        if isinstance(child, torch.nn.Linear):
            child.register_forward_pre_hook(watch)
    run_sample()
    for owner, name, child in places:
        if child in largest:
            setattr(owner, name, _Linear(child, largest[child]))
        elif type(child) is torch.nn.Embedding and child.num_embeddings >= _SMALLEST_TABLE:
            setattr(owner, name, _Embedding(child))


def export_graph(model: torch.nn.Module, sample: Sequence[Window]) -> bytes:
    """The graph that `onnx_encoder` takes. `sample` is typical text, which sets the scales."""
    network = _Vectors(copy.deepcopy(model).cpu().float()).eval()
    inputs = [(torch.tensor(w.ids[None]), torch.tensor(w.types[None])) for w in sample]
    file = io.BytesIO()
    with torch.no_grad(), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the tracer warns of every test of a shape
        _fuse_attention(network.model)
        _quantise(network, lambda: [network(*each) for each in inputs])
        torch.onnx.export(
            network,
            inputs[0],
            file,
            input_names=list(INPUTS),
            output_names=["vectors"],
            dynamic_axes={name: {1: "subwords"} for name in INPUTS},
            opset_version=_OPSET,
            custom_opsets={"com.microsoft": 1},
            dynamo=False,
        )
    graph = onnx.load_from_string(file.getvalue())
    graph.graph.output[0].CopyFrom(
        onnx.helper.make_tensor_value_info(
            "vectors", onnx.TensorProto.FLOAT, [1, "subwords", model.config.hidden_size]
        )
    )
    for node in graph.graph.node:
        node.doc_string = ""  # it holds paths of the machine that exported it
    return graph.SerializeToString()
