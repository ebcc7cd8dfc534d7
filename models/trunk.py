#!/usr/bin/env python3
"""Usage: trunk.py MODEL.safetensors FOLDER

Writes DINOv2-small as two ONNX graphs, without PyTorch: dinov2.onnx, with 8-bit weights, for CPUs,
and dinov2-float.onnx, in standard operators, for accelerators.

The input `picture` is 1 x 3 x H x W, with (RGB - 128) / 64 and sides that are multiples of 16. The
output `tokens` is 1 x 768 x H/16 x W/16: the tokens after the 6th layer, and after the 12th. For
CPUs, like tokens of a large view go through the later six layers as one (Bolya et al., ICLR 2023).
"""
import sys
from pathlib import Path

import numpy as np
from onnx import TensorProto

from graph import FloatGraph, QuantisedGraph, read_safetensors

TAPS = (6, 12)
WIDTH = 384
HEADS = 6
PATCH = 14  # Pixels that the publisher's network takes for a token.
CELL = 16  # Pixels that ours takes.
TABLE = 37  # Rows and columns of the table of positions.
# The head has learnt from views of this size, with the class token. Those have none to spare.
LEAST_KEPT = 225
MERGED_PERCENT = 85  # Of those beyond.


def attend_in_float(graph: FloatGraph, x: str, name: str) -> str:
    def by_head(part: str, gain: float, order: list[int]) -> str:
        rows = graph.layer(x, f"{name}.{part}", np.full(WIDTH, gain, np.float32))
        return graph.node("Transpose", graph.node("Reshape", rows, [-1, HEADS, WIDTH // HEADS]),
                          perm=order)

    scores = graph.node("MatMul", by_head("query", (HEADS / WIDTH) ** 0.5, [1, 0, 2]),
                        by_head("key", 1, [1, 2, 0]))
    mixed = graph.node("MatMul", graph.node("Softmax", scores, axis=-1),
                       by_head("value", 1, [1, 0, 2]))
    return graph.node("Reshape", graph.node("Transpose", mixed, perm=[1, 0, 2]), [1, -1, WIDTH])


def attend(graph: FloatGraph, x: str, name: str) -> str:
    if not isinstance(graph, QuantisedGraph):
        return attend_in_float(graph, x, name)
    matrix, bias = (np.concatenate([graph.weights[f"{name}.{part}.{kind}"]
                                    for part in ("query", "key", "value")])
                    for kind in ("weight", "bias"))
    levels = graph.node("DynamicQuantizeLinear", x)
    graph.nodes[-1].output.extend([f"{levels}step", f"{levels}zero"])
    weights, steps = graph.quantise(matrix)
    return graph.node("QAttention", levels, weights, bias, f"{levels}step", steps, "",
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


def group_tokens(graph: FloatGraph, tokens: str) -> str:
    """A matrix with a row for each group, and a 1 in the column of each of its tokens. Those odd
    tokens that are most like an even one join that. The class token is the first, and stays alone.
    """
    node = graph.node
    rows = node("Squeeze", tokens, [0])
    units = node("LpNormalization", node("Sub", rows, node("ReduceMean", rows, axes=[0])))
    count = node("Shape", rows, end=1)
    every = node("Range", np.array(0), node("Squeeze", count), np.array(1))
    odd, even = (node("Slice", every, [first], count, [0], [2]) for first in (1, 2))
    alike = node("Gemm", node("Gather", units, odd), node("Gather", units, even), transB=1)
    partners = node("Gather", even, node("ArgMax", alike, axis=1, keepdims=0))
    order = node("TopK", node("ReduceMax", alike, axes=[1], keepdims=0), node("Shape", odd))
    graph.nodes[-1].output.insert(0, f"{order}likeness")
    spare = node("Max", node("Sub", count, [LEAST_KEPT]), [0])
    merged = node("Div", node("Mul", spare, [MERGED_PERCENT]), [100])
    joining, lone = node("Slice", order, [0], merged), node("Slice", order, merged, count)
    leaders = node("Concat", [0], node("Gather", odd, lone), even, axis=0)
    leader_of = node("ScatterElements", every, node("Gather", odd, joining),
                     node("Gather", partners, joining))
    belongs = node("Equal", node("Unsqueeze", leaders, [1]), leader_of)
    return node("Cast", belongs, to=TensorProto.FLOAT)


def encode(graph: FloatGraph, x: str, layers: range) -> str:
    for index in layers:
        name = f"encoder.layer.{index}"
        y = attend(graph, graph.norm(x, f"{name}.norm1"), f"{name}.attention.attention")
        x = graph.node("Add", x, graph.layer(y, f"{name}.attention.output.dense",
                                             graph.weights[f"{name}.layer_scale1.lambda1"]))
        y = graph.gelu(graph.layer(graph.norm(x, f"{name}.norm2"), f"{name}.mlp.fc1"))
        x = graph.node("Add", x, graph.layer(y, f"{name}.mlp.fc2",
                                             graph.weights[f"{name}.layer_scale2.lambda1"]))
    return x


def encode_groups(graph: FloatGraph, x: str, groups: str, layers: range) -> str:
    """The layers see each group's mean, and what they add to that is added to all its tokens."""
    means = graph.node("Div", graph.node("MatMul", groups, x), graph.node("ReduceSum", groups, [1]))
    added = graph.node("Sub", encode(graph, means, layers), means)
    own = graph.node("ArgMax", groups, keepdims=0)
    return graph.node("Add", x, graph.node("Gather", added, own, axis=1))


def write(graph: FloatGraph, file: Path) -> None:
    weights = graph.weights
    cells = embed_cells(graph)
    shape = graph.node("Shape", cells)
    x = graph.node("Transpose", graph.node("Reshape", cells, [1, WIDTH, -1]), perm=[0, 2, 1])
    summary = weights["embeddings.cls_token"] + weights["embeddings.position_embeddings"][:, :1]
    x = graph.node("Concat", summary, graph.node("Add", x, embed_positions(graph, shape)), axis=1)
    x = encode(graph, x, range(TAPS[0]))
    early = graph.norm(x, "layernorm")
    if isinstance(graph, QuantisedGraph):
        x = encode_groups(graph, x, group_tokens(graph, early), range(*TAPS))
    else:
        x = encode(graph, x, range(*TAPS))
    taps = [graph.node("Slice", tap, [1], [1 << 30], [1])
            for tap in (early, graph.norm(x, "layernorm"))]
    planes = graph.node("Transpose", graph.node("Concat", *taps, axis=2), perm=[0, 2, 1])
    sides = graph.node("Slice", shape, [2], [4])
    graph.name(tokens=graph.node("Reshape", planes,
                                 graph.node("Concat", [1, len(TAPS) * WIDTH], sides, axis=0)))
    graph.write(file, "dinov2-small", {"picture": [1, 3, "picture_rows", "picture_columns"]},
                {"tokens": [1, len(TAPS) * WIDTH, "tokens_rows", "tokens_columns"]})


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    weights = read_safetensors(Path(sys.argv[1]))
    for name, kind in (("dinov2.onnx", QuantisedGraph), ("dinov2-float.onnx", FloatGraph)):
        write(kind(weights), Path(sys.argv[2], name))


if __name__ == "__main__":
    main()
