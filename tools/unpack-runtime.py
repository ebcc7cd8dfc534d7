#!/usr/bin/env python3
"""Usage: unpack-runtime.py WHEEL FOLDER

Takes ONNX Runtime's C library, its providers and its licences out of one of its Python packages.
"""
import sys
import zipfile
from pathlib import Path

# The loader gives a library that is already loaded to whoever asks for its SONAME. With a name of
# its own, our copy is never taken for a host's.
THEIR_NAME = b"libonnxruntime.so.1\0"
OUR_NAME = "libgovos-ort.so.1"

# Providers find the runtime through one more library, whose two symbols are global. Ours has other
# names of the same lengths. Those of the symbols also have the same GNU hash, so no table changes.
BRIDGE = {b"onnxruntime_providers_shared": b"govos-ort-1_providers_shared",
          b"Provider_GetHost": b"Provider_GetHpRt",
          b"Provider_SetHost": b"Provider_SetHpRt"}


def with_own_bridge(text: bytes) -> bytes:
    for theirs, ours in BRIDGE.items():
        text = text.replace(theirs, ours)
    return text


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    folder = Path(sys.argv[2])
    folder.mkdir(exist_ok=True)
    with zipfile.ZipFile(sys.argv[1]) as wheel:
        (folder / "LICENSE.onnxruntime").write_bytes(b"".join(
            wheel.read(f"onnxruntime/{name}") for name in ("LICENSE", "ThirdPartyNotices.txt")))
        for entry in wheel.namelist():
            name = Path(entry).name
            if name.startswith("libonnxruntime.so"):
                library = wheel.read(entry)
                if library.count(THEIR_NAME) != 1:
                    sys.exit(f"{name} does not name itself exactly once.")
                renamed = library.replace(THEIR_NAME,
                                          OUR_NAME.encode().ljust(len(THEIR_NAME), b"\0"))
                (folder / OUR_NAME).write_bytes(with_own_bridge(renamed))
            elif name.startswith("lib") and ".so" in name:
                own = folder / with_own_bridge(name.encode()).decode()
                own.write_bytes(with_own_bridge(wheel.read(entry)))


if __name__ == "__main__":
    main()
