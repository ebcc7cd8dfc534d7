#!/usr/bin/env python3
"""Usage: trunk.py MODEL.safetensors FOLDER

Writes DINOv2-small as two ONNX graphs, without PyTorch: dinov2.onnx, with 8-bit weights, for CPUs,
and dinov2-float.onnx, in standard operators, for accelerators.

The input `picture` is 1 x 3 x H x W, with (RGB - 128) / 64 and sides that are multiples of 16. The
output `tokens` is 1 x 768 x H/16 x W/16: the tokens after the 6th layer, and after the 12th.
"""
import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt
import onnx
from onnx import helper, numpy_helper

from seal import sealed

Array = npt.NDArray[Any]

TAPS = (6, 12)
WIDTH = 384
HEADS = 6
PATCH = 14  # Pixels that the publisher's network takes for a token.
CELL = 16  # Pixels that ours takes.
TABLE = 37  # Rows and columns of the table of positions.
# Without VNNI, x86 adds pairs of 8-bit products in 16 bits. Weights of 7 bits cannot overflow that.
TOP_WEIGHT = 63


def read_safetensors(file: Path) -> dict[str, Array]:
    """The format is a length, that much JSON, and the tensors' bytes."""
    content = file.read_bytes()
    start = 8 + int.from_bytes(content[:8], "little")
    return {name: np.frombuffer(content, "<f4", int(np.prod(entry["shape"])),
                                start + entry["data_offsets"][0]).reshape(entry["shape"])
            for name, entry in json.loads(content[8:start]).items() if name != "__metadata__"}


class FloatGraph:
    """Builds the graph from operators that every provider has."""

    def __init__(self, weights: dict[str, Array]) -> None:
        self.weights = weights
        self.nodes: list[Any] = []
        self.constants: list[Any] = []

    def node(self, kind: str, *inputs: str | Array | list[int], **attributes: Any) -> str:
        names = []
        for value in inputs:
            if not isinstance(value, str):
                array = np.array(value, np.int64) if isinstance(value, list) else value
                value = f"constant{len(self.constants)}"
                self.constants.append(numpy_helper.from_array(array, value))
            names.append(value)
        name = f"node{len(self.nodes)}"
        self.nodes.append(helper.make_node(kind, names, [name], **attributes))
        return name

    def dense(self, x: str, matrix: Array, bias: Array) -> str:
        """Weights are stored in 16 bits, which halves the file, and used in 32."""
        wide = self.node("Cast", matrix.T.astype(np.float16), to=onnx.TensorProto.FLOAT)
        return self.node("Add", self.node("MatMul", x, wide), bias)

    def layer(self, x: str, name: str, gain: Array | None = None) -> str:
        matrix, bias = self.weights[f"{name}.weight"], self.weights[f"{name}.bias"]
        if gain is not None:
            matrix, bias = matrix * gain[:, None], bias * gain
        return self.dense(x, matrix, bias)

    def norm(self, x: str, name: str) -> str:
        return self.node("LayerNormalization", x, self.weights[f"{name}.weight"],
                         self.weights[f"{name}.bias"], epsilon=1e-6)

    def gelu(self, x: str) -> str:
        curve = self.node("Erf", self.node("Div", x, np.array(2 ** 0.5, np.float32)))
        return self.node("Mul", self.node("Mul", x, self.node("Add", curve, np.ones((), "f"))),
                         np.array(0.5, np.float32))

    def attend(self, x: str, name: str) -> str:
        def by_head(part: str, gain: float, order: list[int]) -> str:
            rows = self.layer(x, f"{name}.{part}", np.full(WIDTH, gain, np.float32))
            return self.node("Transpose", self.node("Reshape", rows, [-1, HEADS, WIDTH // HEADS]),
                             perm=order)

        scores = self.node("MatMul", by_head("query", (HEADS / WIDTH) ** 0.5, [1, 0, 2]),
                           by_head("key", 1, [1, 2, 0]))
        mixed = self.node("MatMul", self.node("Softmax", scores, axis=-1),
                          by_head("value", 1, [1, 0, 2]))
        return self.node("Reshape", self.node("Transpose", mixed, perm=[1, 0, 2]), [1, -1, WIDTH])


class QuantisedGraph(FloatGraph):
    """Builds it from ONNX Runtime's fused operators for CPUs."""

    @staticmethod
    def quantise(matrix: Array) -> tuple[Array, Array]:
        step = np.abs(matrix).max(1).clip(1e-12) / TOP_WEIGHT
        return np.rint(matrix.T / step).astype(np.int8), step.astype(np.float32)

    def dense(self, x: str, matrix: Array, bias: Array) -> str:
        return self.node("DynamicQuantizeMatMul", x, *self.quantise(matrix), "", bias,
                         domain="com.microsoft")

    def gelu(self, x: str) -> str:
        """The form with tanh takes half the time, and errs far less than 8 bits do."""
        return self.node("FastGelu", x, domain="com.microsoft")

    def attend(self, x: str, name: str) -> str:
        matrix, bias = (np.concatenate([self.weights[f"{name}.{part}.{kind}"]
                                        for part in ("query", "key", "value")])
                        for kind in ("weight", "bias"))
        levels = self.node("DynamicQuantizeLinear", x)
        self.nodes[-1].output.extend([f"{levels}step", f"{levels}zero"])
        weights, steps = self.quantise(matrix)
        return self.node("QAttention", levels, weights, bias, f"{levels}step", steps, "",
                         f"{levels}zero", num_heads=HEADS, domain="com.microsoft")


def embed_cells(graph: FloatGraph) -> str:
    """Shrinking a cell to a patch and normalising it are linear, so both go into the kernel."""
    cover = np.repeat(np.eye(PATCH), CELL, 1).reshape(PATCH, CELL, PATCH).sum(2) / CELL
    name = "embeddings.patch_embeddings.projection"
    kernel = cover.T @ graph.weights[f"{name}.weight"] @ cover
    mean = np.reshape([0.485, 0.456, 0.406], (3, 1, 1))
    deviation = np.reshape([0.229, 0.224, 0.225], (3, 1, 1))
    bias = graph.weights[f"{name}.bias"] + (kernel * (128 / 255 - mean) / deviation).sum((1, 2, 3))
    return graph.node("Conv", "picture", (kernel * 64 / 255 / deviation).astype(np.float32),
                      bias.astype(np.float32), strides=[CELL, CELL])


def embed_positions(graph: FloatGraph, shape: str) -> str:
    """Resizing the table takes a quarter of the trunk's time. It is separable, so two small
    matrices do the same, and only those depend on the shape."""
    def resizer(axis: int) -> str:
        sides = graph.node("Concat", graph.node("Slice", shape, [axis], [axis + 1]), [TABLE],
                           axis=0)
        return graph.node("Resize", np.eye(TABLE, dtype=np.float32), "", "", sides, mode="cubic")

    table = graph.weights["embeddings.position_embeddings"][0, 1:].reshape(TABLE, -1)
    rows = graph.node("Reshape", graph.node("MatMul", resizer(2), table), [-1, TABLE, WIDTH])
    return graph.node("Reshape", graph.node("MatMul", resizer(3), rows), [1, -1, WIDTH])


def build(graph: FloatGraph) -> Any:
    weights = graph.weights
    cells = embed_cells(graph)
    shape = graph.node("Shape", cells)
    x = graph.node("Transpose", graph.node("Reshape", cells, [1, WIDTH, -1]), perm=[0, 2, 1])
    summary = weights["embeddings.cls_token"] + weights["embeddings.position_embeddings"][:, :1]
    x = graph.node("Concat", summary, graph.node("Add", x, embed_positions(graph, shape)), axis=1)
    taps = []
    for index in range(max(TAPS)):
        name = f"encoder.layer.{index}"
        y = graph.attend(graph.norm(x, f"{name}.norm1"), f"{name}.attention.attention")
        x = graph.node("Add", x, graph.layer(y, f"{name}.attention.output.dense",
                                             weights[f"{name}.layer_scale1.lambda1"]))
        y = graph.gelu(graph.layer(graph.norm(x, f"{name}.norm2"), f"{name}.mlp.fc1"))
        x = graph.node("Add", x, graph.layer(y, f"{name}.mlp.fc2",
                                             weights[f"{name}.layer_scale2.lambda1"]))
        if index + 1 in TAPS:
            taps.append(graph.node("Slice", graph.norm(x, "layernorm"), [1], [1 << 30], [1]))
    planes = graph.node("Transpose", graph.node("Concat", *taps, axis=2), perm=[0, 2, 1])
    sides = graph.node("Slice", shape, [2], [4])
    graph.node("Reshape", planes, graph.node("Concat", [1, len(TAPS) * WIDTH], sides, axis=0))
    graph.nodes[-1].output[0] = "tokens"

    def port(name: str, channels: int) -> Any:
        return helper.make_tensor_value_info(name, onnx.TensorProto.FLOAT,
                                             [1, channels, f"{name}_rows", f"{name}_columns"])

    versions = {"": 17, "com.microsoft": 1}
    model = helper.make_model(
        helper.make_graph(graph.nodes, "dinov2-small", [port("picture", 3)],
                          [port("tokens", len(TAPS) * WIDTH)], graph.constants),
        opset_imports=[helper.make_opsetid(domain, versions[domain])
                       for domain in sorted({node.domain for node in graph.nodes})])
    model.ir_version = 8
    return model


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    weights = read_safetensors(Path(sys.argv[1]))
    for name, kind in (("dinov2.onnx", QuantisedGraph), ("dinov2-float.onnx", FloatGraph)):
        Path(sys.argv[2], name).write_bytes(sealed(build(kind(weights)).SerializeToString()))


if __name__ == "__main__":
    main()
