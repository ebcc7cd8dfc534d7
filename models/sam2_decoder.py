"""SAM 2.1's decoder, which gives four masks of the object that a prompt or a memory means."""
from pathlib import Path

import numpy as np
import onnx

from graph import FloatGraph
from sam2_encoder import CELLS, FEATURES, attention

HEADS = 8
MASKS = 4
DECODER = "mask_decoder"


def perceptron(graph: FloatGraph, x: str, name: str) -> str:
    for layer in ("proj_in", "layers.0"):
        if f"{name}.{layer}.bias" in graph.weights:
            x = graph.node("Relu", graph.layer(x, f"{name}.{layer}"))
    return graph.layer(x, f"{name}.proj_out")


def attend(graph: FloatGraph, query: str, key: str, value: str, name: str) -> str:
    width = len(graph.weights[f"{name}.q_proj.bias"])
    gain = np.full(width, (HEADS / width) ** 0.5, np.float32)
    mixed = attention(graph, graph.layer(query, f"{name}.q_proj", gain),
                      graph.layer(key, f"{name}.k_proj"), graph.layer(value, f"{name}.v_proj"),
                      [1, HEADS, width // HEADS])
    return graph.layer(mixed, f"{name}.o_proj")


def embed_places(graph: FloatGraph, shares: str, name: str) -> str:
    table = 2 * np.pi * graph.weights[f"{name}.positional_embedding"]
    angles = graph.node("Sub", graph.node("MatMul", shares, 2 * table), table.sum(0))
    return graph.node("Concat", graph.node("Sin", angles), graph.node("Cos", angles), axis=1)


def embed_prompts(graph: FloatGraph) -> str:
    node, weights = graph.node, graph.weights
    kinds = node("Cast", "kinds", to=onnx.TensorProto.INT64)
    marks = np.vstack([weights[f"prompt_encoder.{name}_embed.weight"]
                       for name in ("point", "not_a_point")])
    places = node("Mul", embed_places(graph, "points", "prompt_encoder.shared_embedding"),
                  node("Gather", np.array([[1], [1], [1], [1], [0]], np.float32), kinds))
    answers = np.vstack([weights[f"{DECODER}.{name}.weight"]
                         for name in ("obj_score_token", "iou_token", "mask_tokens")])
    return node("Concat", answers, node("Add", places, node("Gather", marks, kinds)), marks[4:],
                axis=0)


def enlarge(graph: FloatGraph, x: str, name: str, side: int) -> str:
    """A transposed convolution of 2 x 2, on tokens."""
    kernel, bias = graph.weights[f"{name}.weight"], graph.weights[f"{name}.bias"]
    x = graph.dense(x, kernel.transpose(2, 3, 1, 0).reshape(-1, len(kernel)), np.tile(bias, 4))
    x = graph.node("Transpose", graph.node("Reshape", x, [side, side, 2, -1]), perm=[0, 2, 1, 3])
    return graph.node("Reshape", x, [-1, len(bias)])


def write_decoder(graph: FloatGraph, file: Path) -> None:
    """Points are shares of the picture's width and height. Their kinds are 0 off the object, 1 on
    it, 2 and 3 for a box's corners, and 4 for no point."""
    node, weights = graph.node, graph.weights
    centres = (np.indices((CELLS, CELLS))[::-1].reshape(2, -1).T + 0.5) / CELLS
    places = embed_places(graph, node("Identity", centres.astype(np.float32)),
                          "shared_image_embedding")
    x = prompts = embed_prompts(graph)
    picture = node("Add", "tokens", weights["no_memory_embedding"][0]
                   + weights["prompt_encoder.no_mask_embed.weight"])

    def added(x: str, y: str, norm: str) -> str:
        return graph.norm(node("Add", x, y), norm, 1e-5)

    for index in range(2):
        name = f"{DECODER}.transformer.layers.{index}"
        asked = node("Add", x, prompts) if index else x
        y = attend(graph, asked, asked, x, f"{name}.self_attn")
        x = graph.norm(node("Add", x, y) if index else y, f"{name}.layer_norm1", 1e-5)
        placed = node("Add", picture, places)
        x = added(x, attend(graph, node("Add", x, prompts), placed, picture,
                            f"{name}.cross_attn_token_to_image"), f"{name}.layer_norm2")
        x = added(x, perceptron(graph, x, f"{name}.mlp"), f"{name}.layer_norm3")
        picture = added(picture, attend(graph, placed, node("Add", x, prompts), x,
                                        f"{name}.cross_attn_image_to_token"), f"{name}.layer_norm4")
    x = added(x, attend(graph, node("Add", x, prompts), node("Add", picture, places), picture,
                        f"{DECODER}.transformer.final_attn_token_to_image"),
              f"{DECODER}.transformer.layer_norm_final_attn")

    picture = node("Add", enlarge(graph, picture, f"{DECODER}.upscale_conv1", CELLS), "middle")
    picture = graph.gelu(graph.norm(picture, f"{DECODER}.upscale_layer_norm"))
    picture = graph.gelu(node("Add", enlarge(graph, picture, f"{DECODER}.upscale_conv2", 2 * CELLS),
                              "fine"))

    def rows(first: int, count: int = 1) -> str:
        return node("Slice", x, [first], [first + count])

    kernels = node("Concat", *(perceptron(graph, rows(2 + k),
                                          f"{DECODER}.output_hypernetworks_mlps.{k}")
                               for k in range(MASKS)), axis=0)
    shape = [1, MASKS, 4 * CELLS, 4 * CELLS]
    graph.name(
        logits=node("Reshape", node("Gemm", kernels, picture, transB=1), shape),
        qualities=node("Sigmoid", perceptron(graph, rows(1), f"{DECODER}.iou_prediction_head")),
        pointers=perceptron(graph, rows(2, MASKS), "object_pointer_proj"),
        presence=perceptron(graph, rows(0), f"{DECODER}.pred_obj_score_head"))
    graph.write(file, "sam2-decoder", {**FEATURES, "points": ["count", 2], "kinds": ["count"]},
                {"logits": [*shape], "qualities": [1, MASKS], "pointers": [MASKS, 256],
                 "presence": [1, 1]})
