"""SAM 2.1's memory: how it stores an object's mask, and how a later picture attends to that."""
from pathlib import Path

import numpy as np
import onnx

from graph import Array, FloatGraph
from sam2_encoder import CELLS, FEATURES, SIDE, to_planes, to_tokens

WIDTH = 256
NARROW = 64  # Channels of a memory.
AGES = 16  # That a pointer can have.


def frequencies(count: int) -> Array:
    return np.asarray(10000.0 ** -(np.arange(count) / count))


def sine_places(channels: int) -> Array:
    """For each token, sines and cosines in turn: of its row, and then of its column."""
    angles = np.outer(2 * np.pi * (1 + np.arange(CELLS)) / CELLS, frequencies(channels // 4))
    waves = np.stack([np.sin(angles), np.cos(angles)], 2).reshape(CELLS, -1)
    return np.hstack([np.repeat(waves, CELLS, 0), np.tile(waves, (CELLS, 1))]).astype(np.float32)


def convolve(graph: FloatGraph, planes: str, name: str, **attributes: object) -> str:
    """Gives tokens, after the layer's norm."""
    bias = graph.weights[f"{name}.bias"]
    planes = graph.node("Conv", planes, graph.weights[f"{name}.weight"], bias, **attributes)
    return graph.norm(to_tokens(graph, planes, len(bias)), f"{name.rpartition('.')[0]}.layer_norm")


def write_memoriser(graph: FloatGraph, file: Path) -> None:
    """`logits` has any size. Large ones give the hard mask that SAM expects of a prompt."""
    mask = graph.node("Sigmoid", graph.node("Resize", "logits", "", "", [1, 1, SIDE, SIDE],
                                            mode="linear"))
    x = graph.node("Sub", graph.node("Mul", mask, np.array(20, "f")), np.array(10, "f"))
    name = "memory_encoder"
    for index in range(4):
        x = graph.gelu(convolve(graph, to_planes(graph, x, SIDE >> index) if index else x,
                                f"{name}.mask_downsampler.layers.{index}.conv",
                                strides=[2, 2], pads=[1] * 4))
    x = graph.node("Add", graph.layer(x, f"{name}.mask_downsampler.final_conv"),
                   graph.layer("tokens", f"{name}.feature_projection"))
    for index in range(2):
        block = f"{name}.memory_fuser.layers.{index}"
        y = convolve(graph, to_planes(graph, x, CELLS), f"{block}.depthwise_conv",
                     group=WIDTH, pads=[3] * 4)
        y = graph.gelu(graph.layer(y, f"{block}.pointwise_conv1"))
        x = graph.node("Add", x, graph.layer(y, f"{block}.pointwise_conv2",
                                             graph.weights[f"{block}.scale"]))
    graph.name(memory=graph.exact(x, *graph.parameters(f"{name}.projection")))
    graph.write(file, "sam2-memoriser",
                {"tokens": FEATURES["tokens"], "logits": [1, 1, "rows", "columns"]},
                {"memory": [CELLS ** 2, NARROW]})


class Rotary:
    """Queries and keys are turned by their places. The channels that turn into each other come in
    two halves here, and not side by side."""

    def __init__(self, graph: FloatGraph) -> None:
        self.graph = graph
        turns = np.outer(np.arange(CELLS), frequencies(WIDTH // 4))
        angles = np.hstack([np.tile(turns, (CELLS, 1)), np.repeat(turns, CELLS, 0)])
        self.cosines, self.sines = (graph.node("Identity", np.hstack(halves).astype(np.float32))
                                    for halves in ([np.cos(angles)] * 2,
                                                   [-np.sin(angles), np.sin(angles)]))

    def project(self, x: str, name: str, gain: float = 1) -> str:
        order = np.arange(WIDTH).reshape(-1, 2).T.ravel()
        matrix, bias = self.graph.parameters(name)
        return self.graph.dense(x, matrix[order] * gain, bias[order] * np.float32(gain))

    def turn(self, x: str) -> str:
        node = self.graph.node
        swapped = node("Concat", node("Slice", x, [WIDTH // 2], [WIDTH], [-1]),
                       node("Slice", x, [0], [WIDTH // 2], [-1]), axis=-1)
        return node("Add", node("Mul", x, self.cosines), node("Mul", swapped, self.sines))

    def attend(self, x: str, keys: str, values: str, name: str) -> str:
        """The shares sum to 1, so the values are projected after they are mixed, which is less."""
        graph = self.graph
        query = self.turn(self.project(x, f"{name}.q_proj", WIDTH ** -0.5))
        shares = graph.node("Softmax", graph.node("Gemm", query, keys, transB=1), axis=-1)
        (inner, shift), (outer, bias) = (graph.parameters(f"{name}.{part}_proj") for part in "vo")
        return graph.dense(graph.node("MatMul", shares, values), outer @ inner,
                           outer @ shift + bias)


def write_attention(graph: FloatGraph, file: Path) -> None:
    """A memory's age is 0 if it was prompted, and otherwise counts key frames from 1 to 6. A
    pointer's counts them up to 15."""
    node, weights = graph.node, graph.weights

    def look_up(table: Array, ages: str) -> str:
        return node("Gather", table.astype(np.float32), node("Cast", ages,
                                                             to=onnx.TensorProto.INT64))

    times = np.roll(weights["memory_temporal_positional_encoding"][:, 0], 1, 0)
    placed = node("Add", node("Add", "memories", sine_places(NARROW)), look_up(times, "ages"))
    angles = np.outer(np.arange(AGES) / (AGES - 1), np.repeat(frequencies(WIDTH // 4), 2))
    matrix, bias = graph.parameters("temporal_positional_encoding_projection_layer")
    times = (np.hstack([np.sin(angles), np.cos(angles)]) @ matrix.T + bias)[:, None]
    parts = node("Reshape", "pointers", [-1, WIDTH // NARROW, NARROW])
    timed = node("Reshape", node("Add", parts, look_up(times, "pointer_ages")), [-1, NARROW])
    values = node("Concat", *(node("Reshape", x, [-1, NARROW]) for x in ("memories", parts)),
                  axis=0)

    rotary = Rotary(graph)
    x = node("Add", "tokens", 0.1 * sine_places(WIDTH))
    for index in range(4):
        name = f"memory_attention.layers.{index}"
        y = graph.norm(x, f"{name}.layer_norm1", 1e-5)
        keys = rotary.turn(rotary.project(y, f"{name}.self_attn.k_proj"))
        x = node("Add", x, rotary.attend(y, keys, y, f"{name}.self_attn"))
        cross = f"{name}.cross_attn_image"
        keys = node("Reshape", rotary.turn(rotary.project(placed, f"{cross}.k_proj")), [-1, WIDTH])
        keys = node("Concat", keys, rotary.project(timed, f"{cross}.k_proj"), axis=0)
        x = node("Add", x, rotary.attend(graph.norm(x, f"{name}.layer_norm2", 1e-5), keys, values,
                                         cross))
        y = node("Relu", graph.layer(graph.norm(x, f"{name}.layer_norm3", 1e-5), f"{name}.linear1"))
        x = node("Add", x, graph.layer(y, f"{name}.linear2"))
    # The decoder adds the mark of a picture that has no memory, and this one has.
    graph.name(attended=node("Sub", graph.norm(x, "memory_attention.layer_norm", 1e-5),
                             weights["no_memory_embedding"][0]))
    graph.write(file, "sam2-attention",
                {"tokens": FEATURES["tokens"], "memories": ["count", CELLS ** 2, NARROW],
                 "ages": ["count"], "pointers": ["pointer_count", WIDTH],
                 "pointer_ages": ["pointer_count"]}, {"attended": FEATURES["tokens"]})
