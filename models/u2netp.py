#!/usr/bin/env python3
"""Usage: u2netp.py PUBLISHED.onnx RESULT.onnx

Lets U²-Net-P take pictures of any size, and leaves it only the first of its seven outputs.
"""
import sys
from pathlib import Path

import onnx

from seal import sealed


def opened(file: str) -> bytes:
    model = onnx.load(file)
    del model.graph.output[1:]
    for value in (*model.graph.input, *model.graph.output):
        for side, name in zip(value.type.tensor_type.shape.dim[2:], ("rows", "columns")):
            side.dim_param = name
    return bytes(model.SerializeToString())


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    Path(sys.argv[2]).write_bytes(sealed(opened(sys.argv[1])))
