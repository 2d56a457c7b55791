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
_OPSET = 17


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
        self.bias = torch.zeros(len(codes)) if linear.bias is None else linear.bias.detach()

    def forward(self, inputs: torch.Tensor) -> torch.Tensor:
        return _Product.apply(inputs * self.factors, self.codes, self.scales, self.bias)


class _Embedding(torch.nn.Module):
    def __init__(self, embedding: torch.nn.Embedding):
        super().__init__()
        self.codes, self.scales = _rounded(embedding.weight.detach(), 127)

    def forward(self, ids: torch.Tensor) -> torch.Tensor:
        return self.codes[ids].float() * self.scales[:, None][ids]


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
