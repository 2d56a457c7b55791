"""A transformer with all three products of each linear layer in 8 bits, to train or to label.

On an x86 processor such a product takes at most half the time of one in floats.
The weights and their updates stay floats, and the rounding is far less noise than dropout.
"""

import platform
from functools import cache
from typing import Any

import numba
import numpy as np
import onnxruntime
import torch
from onnx import TensorProto, helper

from spacy_srl_ner.building.onnx_graph import input_sizes

_fast = numba.njit(fastmath={"nnan", "ninf", "nsz", "reassoc", "contract"}, error_model="numpy")
_HAS_VNNI = torch.cpu._is_vnni_supported()
# The largest code. AVX2 sums two products of an unsigned and a signed byte in 16 bits, and clips.
# Clipping biases the gradients, which ruins an encoder within a few hundred steps.
_TOP = 127 if _HAS_VNNI else 90
_NO_SIGN = np.int32(0x7FFFFFFF)


@_fast
def _round_rows(values: np.ndarray, column_factors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Bytes and a scale for each row, whose product is about `values * column_factors`."""
    codes, scales = np.empty(values.shape, np.int8), np.empty(len(values), np.float32)
    row, peak = np.empty(values.shape[1], np.float32), np.empty(1, np.int32)
    bits = row.view(np.int32)  # they sort as the floats' sizes do, and their maximum vectorises
    for i in range(len(values)):
        for j in range(len(row)):
            row[j] = values[i, j] * column_factors[j]
        top = np.int32(0)
        for j in range(len(row)):
            top = max(top, np.int32(bits[j] & _NO_SIGN))
        peak[0] = top
        scales[i] = peak.view(np.float32)[0] / _TOP + 1e-30
        steps = np.float32(1) / scales[i]
        for j in range(len(row)):
            codes[i, j] = np.int32(np.rint(row[j] * steps))
    return codes, scales


@_fast
def _round_columns(values: np.ndarray, row_factors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    codes, scales = np.empty(values.shape, np.int8), np.zeros(values.shape[1], np.float32)
    for i in range(len(values)):
        factor = row_factors[i]
        for j in range(len(scales)):
            scales[j] = max(scales[j], abs(values[i, j] * factor))
    steps = np.empty_like(scales)
    for j in range(len(scales)):
        scales[j] = scales[j] / _TOP + 1e-30
        steps[j] = 1 / scales[j]
    for i in range(len(values)):
        factor = row_factors[i]
        for j in range(len(scales)):
            codes[i, j] = np.int32(np.rint(values[i, j] * factor * steps[j]))
    return codes, scales


@_fast
def _widen(sums: np.ndarray, rows: np.ndarray, columns: np.ndarray, bias: np.ndarray) -> None:
    """Turn integer sums into floats, in their own memory."""
    row = np.empty(len(columns), np.float32)
    bits = row.view(np.int32)
    for i in range(len(rows)):
        scale = rows[i]
        for j in range(len(row)):
            row[j] = np.float32(sums[i, j]) * scale * columns[j] + bias[j]
        for j in range(len(row)):
            sums[i, j] = bits[j]


@cache
def _integer_matmul(flip_a: bool, flip_b: bool) -> onnxruntime.InferenceSession:
    """`(a - _TOP) @ b`, with either transposed first."""
    nodes = [
        helper.make_node("Transpose" if flip_a else "Identity", ["a"], ["left"]),
        helper.make_node("Transpose" if flip_b else "Identity", ["b"], ["right"]),
        helper.make_node("MatMulInteger", ["left", "right", "zero"], ["sums"]),
    ]
    types = {"a": TensorProto.UINT8, "b": TensorProto.INT8, "sums": TensorProto.INT32}
    a, b, sums = (helper.make_tensor_value_info(name, types[name], [None, None]) for name in types)
    zero = helper.make_tensor("zero", TensorProto.UINT8, [], [_TOP])
    graph = helper.make_graph(nodes, "product", [a, b], [sums], [zero])
    model = helper.make_model(graph, ir_version=8, opset_imports=[helper.make_opsetid("", 13)])
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads, options.enable_cpu_mem_arena = torch.get_num_threads(), False
    return onnxruntime.InferenceSession(model.SerializeToString(), options)


def _sums(a: np.ndarray, b: np.ndarray) -> torch.Tensor:
    if _HAS_VNNI:
        return torch._int_mm(torch.from_numpy(a), torch.from_numpy(b))
    # PyTorch has no fast kernel for AVX2.
    flip_a, flip_b = not a.flags.c_contiguous, not b.flags.c_contiguous
    feed = {"a": (a.T if flip_a else a).view(np.uint8) + np.uint8(_TOP), "b": b.T if flip_b else b}
    return torch.from_numpy(_integer_matmul(flip_a, flip_b).run(None, feed)[0])


def _product(
    a: np.ndarray, b: np.ndarray, rows: np.ndarray, columns: np.ndarray, bias: Any = None
) -> torch.Tensor:
    sums = _sums(a, b)
    _widen(sums.numpy(), rows, columns, np.zeros_like(columns) if bias is None else bias)
    return sums.view(torch.float32)


class _Products(torch.autograd.Function):
    @staticmethod
    def forward(
        kept: Any, inputs: torch.Tensor, _: torch.Tensor, bias: torch.Tensor, rounded: Any
    ) -> torch.Tensor:
        weights, weight_scales, sizes = rounded
        codes, scales = _round_rows(inputs.detach().numpy(), 1 / sizes)
        kept.rounded = codes, scales, weights, weight_scales, sizes
        return _product(codes, weights.T, scales, weight_scales, bias.detach().numpy())

    @staticmethod
    def backward(kept: Any, gradient: torch.Tensor) -> tuple[torch.Tensor | None, ...]:
        # A scale along the summed axis cannot wait until after the sum, so the gradient takes it.
        codes, scales, weights, weight_scales, sizes = kept.rounded
        values = gradient.contiguous().numpy()
        by_row, row_scales = _round_rows(values, weight_scales)
        by_column, column_scales = _round_columns(values, scales)
        return (
            _product(by_row, weights, row_scales, 1 / sizes),
            _product(by_column.T, codes, column_scales, sizes),
            gradient.sum(dim=0),
            None,
        )


class _Linear(torch.nn.Linear):
    _sizes: np.ndarray | None = None
    _rounded: Any = None  # kept for as long as the weights do not learn

    def forward(self, inputs: torch.Tensor) -> torch.Tensor:
        rows = inputs.flatten(0, -2).contiguous()
        if self._sizes is None:
            self._sizes = input_sizes(self, rows.detach().abs().amax(dim=0)).numpy()
        rounded = self._rounded or (
            *_round_rows(self.weight.detach().numpy(), self._sizes),
            self._sizes,
        )
        if not (self.training or self._rounded or self.weight.requires_grad):
            rounded = np.asfortranarray(rounded[0]), *rounded[1:]  # the order that a product reads
        self._rounded = None if self.weight.requires_grad else rounded
        outputs = _Products.apply(rows, self.weight, self.bias, rounded)
        return outputs.unflatten(0, inputs.shape[:-1])


def use_if_faster(layers: torch.nn.Module) -> None:
    if platform.machine().lower() in ("x86_64", "amd64"):
        for module in layers.modules():
            if type(module) is torch.nn.Linear:
                module.__class__ = _Linear


def undo(layers: torch.nn.Module) -> None:
    for module in layers.modules():
        if type(module) is _Linear:
            module.__class__ = torch.nn.Linear
