#!/usr/bin/env python3
"""Usage: trunk.py CHECKPOINT.pth TRUNK.onnx

Writes the first 15 blocks of EfficientNet-Lite0 as ONNX, without PyTorch. The input `picture` is
1 x 3 x H x W, with (RGB - 127) / 128 and sides that are multiples of 32. The outputs are named in
TAPS.
"""
import collections
import pickle
import sys
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import numpy.typing as npt
import onnx
from onnx import helper, numpy_helper

from seal import sealed

Array = npt.NDArray[np.float32]

# Block: the output's name, which ends with its stride.
TAPS = {2: "features4", 4: "features8", 10: "features16", 14: "features32"}
HALVING_BLOCKS = (1, 3, 5, 11)
NORM_EPSILON = 1e-3


class Checkpoint(pickle.Unpickler):
    """Reads a tensor as its storage's key, offset, shape and strides. It runs no code."""

    def find_class(self, module: str, name: str) -> Any:
        if (module, name) == ("collections", "OrderedDict"):
            return collections.OrderedDict
        if (module, name) == ("torch._utils", "_rebuild_tensor_v2"):
            return lambda *arguments: arguments[:4]
        if module == "torch" and name in ("FloatStorage", "LongStorage"):
            return np.dtype("<f4" if name == "FloatStorage" else "<i8")
        raise pickle.UnpicklingError(f"The checkpoint holds a {module}.{name}.")

    def persistent_load(self, storage: Any) -> Any:
        return storage[2], storage[1]


def read_weights(file: BinaryIO) -> dict[str, Array]:
    """PyTorch's older format: five pickles, and then each storage behind its length."""
    *_, tensors, keys = (Checkpoint(file).load() for _ in range(5))
    types = dict(storage for storage, *_ in tensors.values())
    storages = {}
    for key in keys:
        count = int.from_bytes(file.read(8), "little")
        storages[key] = np.frombuffer(file.read(count * types[key].itemsize), types[key])
    # The kernels were converted from TensorFlow, and still lie in its order.
    return {name: storages[key][offset + np.tensordot(strides, np.indices(shape), 1).astype(int)]
            for name, ((key, _), offset, shape, strides) in tensors.items()}


class Graph:
    def __init__(self, weights: dict[str, Array]) -> None:
        self.weights = weights
        self.nodes: list[Any] = []
        self.constants: list[Any] = []
        self.limits = [self.constant(np.array(limit, np.float32)) for limit in (0, 6)]

    def constant(self, values: Array) -> str:
        name = f"constant{len(self.constants)}"
        self.constants.append(numpy_helper.from_array(values.astype(np.float32), name))
        return name

    def node(self, kind: str, inputs: list[str], name: str = "", **attributes: Any) -> str:
        name = name or f"node{len(self.nodes)}"
        self.nodes.append(helper.make_node(kind, inputs, [name], **attributes))
        return name

    def layer(self, x: str, conv: str, norm: str, stride: int = 1, clip: bool = True) -> str:
        """A convolution with its batch norm folded in, padded as TensorFlow pads."""
        kernel = self.weights[f"{conv}.weight"]
        gain, bias, mean, variance = (self.weights[f"{norm}.{part}"] for part in
                                      ("weight", "bias", "running_mean", "running_var"))
        gain = gain / np.sqrt(variance + NORM_EPSILON)
        pad = kernel.shape[2] - stride
        x = self.node("Conv", [x, self.constant(kernel * gain[:, None, None, None]),
                               self.constant(bias - mean * gain)],
                      strides=[stride] * 2, pads=[pad // 2] * 2 + [pad - pad // 2] * 2,
                      group=len(kernel) if kernel.shape[1] == 1 else 1)
        return self.node("Clip", [x, *self.limits]) if clip else x


def build(weights: dict[str, Array]) -> Any:
    graph = Graph(weights)
    x = graph.layer("picture", "_conv_stem", "_bn0", 2)
    channels = len(weights["_conv_stem.weight"])
    outputs = []
    for index in range(max(TAPS) + 1):
        block, y = f"_blocks.{index}.", x
        stride = 2 if index in HALVING_BLOCKS else 1
        if block + "_expand_conv.weight" in weights:
            y = graph.layer(y, block + "_expand_conv", block + "_bn0")
        y = graph.layer(y, block + "_depthwise_conv", block + "_bn1", stride)
        y = graph.layer(y, block + "_project_conv", block + "_bn2", clip=False)
        before, channels = channels, len(weights[block + "_project_conv.weight"])
        x = graph.node("Add", [x, y]) if stride == 1 and channels == before else y
        if index in TAPS:
            outputs.append(helper.make_tensor_value_info(
                graph.node("Identity", [x], TAPS[index]), onnx.TensorProto.FLOAT,
                [1, channels, None, None]))
    picture = helper.make_tensor_value_info("picture", onnx.TensorProto.FLOAT, [1, 3, None, None])
    model = helper.make_model(
        helper.make_graph(graph.nodes, "efficientnet-lite0", [picture], outputs, graph.constants),
        opset_imports=[helper.make_opsetid("", 13)])
    model.ir_version = 7
    return model


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    with open(sys.argv[1], "rb") as checkpoint:
        Path(sys.argv[2]).write_bytes(sealed(build(read_weights(checkpoint)).SerializeToString()))
