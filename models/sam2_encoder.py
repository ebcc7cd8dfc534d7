"""SAM 2.1's picture encoder, Hiera, for a square of SIDE pixels. Tokens are rows of channels."""
from pathlib import Path

import numpy as np

from graph import Array, FloatGraph, Shapes

SIDE = 672  # SAM was trained on 1024. At this side, no window needs padding.
CELLS = SIDE // 16
FEATURES: Shapes = {"tokens": [CELLS ** 2, 256], "middle": [4 * CELLS ** 2, 64],
                    "fine": [16 * CELLS ** 2, 32]}
# Each block's heads, and the side of its windows. 0 is the whole picture.
BLOCKS = [(1, 8), (2, 8), (2, 4), (4, 4), (4, 14), (4, 0), (4, 14), (4, 0), (4, 14), (4, 0),
          (8, 14), (8, 7)]
BACKBONE = "vision_encoder.backbone"


def to_tokens(graph: FloatGraph, planes: str, channels: int) -> str:
    return graph.node("Transpose", graph.node("Reshape", planes, [channels, -1]))


def to_planes(graph: FloatGraph, tokens: str, side: int) -> str:
    return graph.node("Reshape", graph.node("Transpose", tokens), [1, -1, side, side])


def attention(graph: FloatGraph, query: str, key: str, value: str, shape: list[int]) -> str:
    """`shape` is the groups that attend apart, the heads, and their channels. The query has been
    scaled."""
    groups, heads, channels = shape

    def by_head(rows: str, order: list[int]) -> str:
        return graph.node("Transpose", graph.node("Reshape", rows, [groups, -1, heads, channels]),
                          perm=order)

    scores = graph.node("MatMul", by_head(query, [0, 2, 1, 3]), by_head(key, [0, 2, 3, 1]))
    mixed = graph.node("MatMul", graph.node("Softmax", scores, axis=-1),
                       by_head(value, [0, 2, 1, 3]))
    return graph.node("Reshape", graph.node("Transpose", mixed, perm=[0, 2, 1, 3]),
                      [-1, heads * channels])


def pool(graph: FloatGraph, x: str, side: int, channels: int) -> str:
    """The greatest of each 2 x 2 tokens."""
    for shape in ([-1, 2, side * channels], [-1, 2, channels]):
        pairs = graph.node("Reshape", x, shape)
        x = graph.node("Max", *(graph.node("Slice", pairs, [k], [k + 1], [1]) for k in (0, 1)))
    return graph.node("Reshape", x, [-1, channels])


def attend_in_windows(graph: FloatGraph, x: str, name: str, side: int, index: int) -> str:
    """Windows are padded with empty tokens. Padding after the projections saves work on those."""
    heads, window = BLOCKS[index][0], BLOCKS[index][1] or side
    matrix, bias = graph.parameters(f"{name}.qkv")
    width = len(matrix) // 3
    count = -(-side // window)
    shrink = width // matrix.shape[1]

    def project(part: int, gain: float, step: int) -> str:
        rows = slice(part * width, (part + 1) * width)
        offset = bias[rows] * np.float32(gain)
        margin = (count * window - side) // step
        y = graph.dense(x, matrix[rows] * gain, np.zeros_like(offset) if margin else offset)
        if step > 1:
            y = pool(graph, y, side, width)
        if margin:
            y = graph.node("Reshape", y, [side // step, side // step, width])
            y = graph.node("Add", graph.node("Pad", y, [0, 0, 0, margin, margin, 0]), offset)
        return graph.node("Transpose", graph.node("Reshape", y, [count, window // step, count, -1]),
                          perm=[0, 2, 1, 3])

    y = attention(graph, project(0, (heads / width) ** 0.5, shrink), project(1, 1, 1),
                  project(2, 1, 1), [count ** 2, heads, width // heads])
    y = graph.node("Transpose", graph.node("Reshape", y, [count, count, window // shrink, -1]),
                   perm=[0, 2, 1, 3])
    y = graph.node("Slice", graph.node("Reshape", y, [count * window // shrink, -1, width]),
                   [0, 0], [side // shrink] * 2)
    return graph.layer(graph.node("Reshape", y, [-1, width]), f"{name}.proj")


def embed_patches(graph: FloatGraph) -> str:
    weights = graph.weights
    mean, deviation = (255 * np.array(levels, np.float32).reshape(3, 1, 1)
                       for levels in ([0.485, 0.456, 0.406], [0.229, 0.224, 0.225]))
    name = f"{BACKBONE}.patch_embed.projection"
    patches = graph.node("Conv", graph.node("Div", graph.node("Sub", "picture", mean), deviation),
                         weights[f"{name}.weight"], weights[f"{name}.bias"], strides=[4, 4],
                         pads=[3] * 4)
    side = SIDE // 4
    places = graph.node(
        "Add", graph.node("Resize", weights[f"{BACKBONE}.pos_embed"], "", "", [1, 96, side, side],
                          mode="cubic"),
        graph.node("Tile", weights[f"{BACKBONE}.pos_embed_window"], [1, 1, side // 8, side // 8]))
    return to_tokens(graph, graph.node("Add", patches, places), 96)


def write_encoder(graph: FloatGraph, file: Path) -> None:
    x, side = embed_patches(graph), SIDE // 4
    stages = []
    for index in range(len(BLOCKS)):
        name = f"{BACKBONE}.blocks.{index}"
        normed = graph.norm(x, f"{name}.layer_norm1")
        y = attend_in_windows(graph, normed, f"{name}.attn", side, index)
        if f"{name}.proj.bias" in graph.weights:
            stages.append(x)
            x = pool(graph, graph.layer(normed, f"{name}.proj"), side,
                     len(graph.weights[f"{name}.proj.bias"]))
            side //= 2
        x = graph.node("Add", x, y)
        y = graph.gelu(graph.layer(graph.norm(x, f"{name}.layer_norm2"), f"{name}.mlp.proj_in"))
        x = graph.node("Add", x, graph.layer(y, f"{name}.mlp.proj_out"))

    def neck(level: int) -> tuple[Array, Array]:
        return graph.parameters(f"vision_encoder.neck.convs.{3 - level}")

    def detail(level: int) -> str:
        """The decoder's first layer on it is linear too, so the two are one."""
        matrix, bias = graph.parameters(f"mask_decoder.conv_s{level}")
        return graph.exact(stages[level], matrix @ neck(level)[0], matrix @ neck(level)[1] + bias)

    coarse = graph.node("Reshape", graph.exact(x, *neck(3)), [side, 1, side, 1, 256])
    tokens = graph.node("Reshape", graph.exact(stages[2], *neck(2)), [side, 2, side, 2, 256])
    graph.name(tokens=graph.node("Reshape", graph.node("Add", tokens, coarse), [-1, 256]),
               middle=detail(1), fine=detail(0))
    graph.write(file, "sam2-encoder", {"picture": [1, 3, SIDE, SIDE]}, FEATURES)
