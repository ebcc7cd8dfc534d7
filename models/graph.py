"""Writes ONNX graphs from a publisher's weights, without PyTorch."""
import json
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt
import onnx
from onnx import helper, numpy_helper

from seal import sealed

Array = npt.NDArray[Any]
Shapes = dict[str, list[int | str]]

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

    def exact(self, x: str, matrix: Array, bias: Array) -> str:
        """Weights are stored in 16 bits, which halves the file, and used in 32."""
        wide = self.node("Cast", matrix.T.astype(np.float16), to=onnx.TensorProto.FLOAT)
        return self.node("Add", self.node("MatMul", x, wide), bias)

    def dense(self, x: str, matrix: Array, bias: Array) -> str:
        return self.exact(x, matrix, bias)

    def parameters(self, name: str) -> tuple[Array, Array]:
        """Those of a linear layer, or of a convolution of one pixel."""
        matrix = self.weights[f"{name}.weight"]
        return matrix.reshape(len(matrix), -1), self.weights[f"{name}.bias"]

    def layer(self, x: str, name: str, gain: Array | None = None) -> str:
        matrix, bias = self.parameters(name)
        if gain is not None:
            matrix, bias = matrix * gain[:, None], bias * gain
        return self.dense(x, matrix, bias)

    def norm(self, x: str, name: str, epsilon: float = 1e-6) -> str:
        return self.node("LayerNormalization", x, self.weights[f"{name}.weight"],
                         self.weights[f"{name}.bias"], epsilon=epsilon)

    def gelu(self, x: str) -> str:
        curve = self.node("Erf", self.node("Div", x, np.array(2 ** 0.5, np.float32)))
        return self.node("Mul", self.node("Mul", x, self.node("Add", curve, np.ones((), "f"))),
                         np.array(0.5, np.float32))

    def name(self, **outputs: str) -> None:
        for name, value in outputs.items():
            self.nodes.append(helper.make_node("Identity", [value], [name]))

    def write(self, file: Path, title: str, inputs: Shapes, outputs: Shapes) -> None:
        def ports(shapes: Shapes) -> list[Any]:
            return [helper.make_tensor_value_info(name, onnx.TensorProto.FLOAT, shape)
                    for name, shape in shapes.items()]

        versions = {"": 17, "com.microsoft": 1}
        model = helper.make_model(
            helper.make_graph(self.nodes, title, ports(inputs), ports(outputs), self.constants),
            opset_imports=[helper.make_opsetid(domain, versions[domain])
                           for domain in sorted({node.domain for node in self.nodes})])
        model.ir_version = 8
        file.write_bytes(sealed(model.SerializeToString()))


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
