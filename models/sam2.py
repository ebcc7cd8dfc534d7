#!/usr/bin/env python3
"""Usage: sam2.py MODEL.safetensors FOLDER

Writes SAM 2.1 (Hiera-tiny) as ONNX graphs, without PyTorch. The encoder and the attention, which
are most of the work, have 8-bit weights for CPUs, and come in float for accelerators too.
"""
import sys
from pathlib import Path

from graph import FloatGraph, QuantisedGraph, read_safetensors
from sam2_decoder import write_decoder
from sam2_encoder import write_encoder
from sam2_memory import write_attention, write_memoriser


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    weights = read_safetensors(Path(sys.argv[1]))
    for name, write, kind in (("encoder", write_encoder, QuantisedGraph),
                              ("encoder-float", write_encoder, FloatGraph),
                              ("attention", write_attention, QuantisedGraph),
                              ("attention-float", write_attention, FloatGraph),
                              ("memoriser", write_memoriser, QuantisedGraph),
                              ("decoder", write_decoder, FloatGraph)):
        write(kind(weights), Path(sys.argv[2], f"sam2-{name}.onnx"))


if __name__ == "__main__":
    main()
