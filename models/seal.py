"""Ends a model file in a checksum. A network with a damaged weight would still load and run."""
import zlib


def sealed(model: bytes) -> bytes:
    """Appends ONNX's doc_string, which is field 6, with the CRC-32 of all that comes before it."""
    return model + b"\x32\x0ecrc32:%08x" % zlib.crc32(model)
