#!/usr/bin/env python3
"""Usage: unpack-runtime.py PACKAGE FOLDER

Takes ONNX Runtime's C library, its providers and its licences out of one of its Python packages.
That is a wheel, or the folder that it is installed in.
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
    source = Path(sys.argv[1])
    package: Path | zipfile.Path
    package = source / "onnxruntime" if source.is_dir() else zipfile.Path(source, "onnxruntime/")
    (folder / "LICENSE.onnxruntime").write_bytes(b"".join(
        (package / name).read_bytes() for name in ("LICENSE", "ThirdPartyNotices.txt")))
    for entry in (package / "capi").iterdir():
        if entry.name.startswith("libonnxruntime.so"):
            library = entry.read_bytes()
            if library.count(THEIR_NAME) != 1:
                sys.exit(f"{entry.name} does not name itself exactly once.")
            renamed = library.replace(THEIR_NAME, OUR_NAME.encode().ljust(len(THEIR_NAME), b"\0"))
            (folder / OUR_NAME).write_bytes(with_own_bridge(renamed))
        elif entry.name.startswith("lib") and ".so" in entry.name:
            own = folder / with_own_bridge(entry.name.encode()).decode()
            own.write_bytes(with_own_bridge(entry.read_bytes()))


if __name__ == "__main__":
    main()
