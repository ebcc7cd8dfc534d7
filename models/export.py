#!/usr/bin/env python3
"""Usage: export.py WEIGHTS.pt FOLDER

Writes what train.py has learnt as neck.onnx and head.onnx.
"""
import io
import sys
from pathlib import Path

import torch
from torch import Tensor, nn

from head import COARSE, EMBEDDED, FINE, HINTS, TOKENS, Head, Neck
from seal import sealed

# Each input's channels and stride.
NECK_INPUTS = {"tokens": (TOKENS, 16)}
HEAD_INPUTS = {"coarse": (COARSE + EMBEDDED, 16), "fine": (FINE, 8), "picture": (3, 1),
               "hints": (HINTS, 8)}


class FinestMap(Head):
    def forward(self, *inputs: Tensor) -> Tensor:
        return super().forward(*inputs)[0]


def export(network: nn.Module, inputs: dict[str, tuple[int, int]], outputs: list[str],
           file: Path) -> None:
    example = tuple(torch.zeros(1, channels, 96 // stride, 128 // stride)
                    for channels, stride in inputs.values())
    model = io.BytesIO()
    torch.onnx.export(network.eval(), example, model, opset_version=13, input_names=list(inputs),
                      output_names=outputs,
                      dynamic_axes={name: {2: f"{name}_rows", 3: f"{name}_columns"}
                                    for name in (*inputs, *outputs)})
    file.write_bytes(sealed(model.getvalue()))


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    neck, head = Neck(), FinestMap()
    nn.ModuleList([neck, head]).load_state_dict(torch.load(sys.argv[1]))
    export(neck, NECK_INPUTS, ["coarse", "fine"], Path(sys.argv[2], "neck.onnx"))
    export(head, HEAD_INPUTS, ["odds"], Path(sys.argv[2], "head.onnx"))


if __name__ == "__main__":
    main()
