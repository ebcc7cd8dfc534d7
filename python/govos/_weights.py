"""Fetches the publishers' weights on first use, and converts them with the scripts in models/."""
import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from ._core import Error

MODELS = Path(__file__).with_name("models")


def sum_of(file: Path) -> str:
    with open(file, "rb") as bytes_:
        return hashlib.file_digest(bytes_, "sha256").hexdigest()


def find_weights(name: str, cache: Path, scratch: Path) -> Path:
    """In the cache, in the folder GOVOS_FETCH_FROM, or else from the hub."""
    rows = (line.split() for line in (MODELS / "weights.txt").read_text().splitlines())
    repository, file, revision, wanted = next(row[1:] for row in rows if row[0] == name)
    named = os.environ.get("GOVOS_FETCH_FROM")
    for candidate in [cache / wanted, *(sorted(Path(named).iterdir()) if named else [])]:
        if candidate.is_file() and sum_of(candidate) == wanted:
            return candidate
    from huggingface_hub import hf_hub_download

    try:
        fetched = Path(hf_hub_download(repository, file, revision=revision, local_dir=scratch))
    except Exception as error:  # Its clients raise many kinds.
        raise Error(f"Cannot download {file} of {repository} from huggingface.co ({error}). Put "
                    "it into a folder, and name that in GOVOS_FETCH_FROM.") from error
    if sum_of(fetched) != wanted:
        raise Error(f"The download of {repository} does not have the SHA-256 {wanted}.")
    return Path(shutil.move(fetched, cache / wanted))


def convert(name: str, cache: Path, target: Path) -> None:
    """The folder appears only when it is whole, so processes may do this at the same time."""
    if target.is_dir():
        return
    with tempfile.TemporaryDirectory(dir=cache) as scratch:
        weights = find_weights(name, cache, Path(scratch))
        draft = Path(scratch, "graphs")
        draft.mkdir()
        done = subprocess.run([sys.executable, "-B", MODELS / f"{name}.py", weights, draft],
                              env={**os.environ,
                                   "PYTHONPATH": os.pathsep.join([str(MODELS), *sys.path])},
                              capture_output=True, text=True)
        if done.returncode != 0:
            raise Error(f"Cannot convert the weights of {name}: {done.stderr.strip()[-300:]}")
        try:
            draft.rename(target)
        except OSError:
            if not target.is_dir():
                raise


def fetch(with_sam: bool) -> Path:
    """The folder with the trunk's graphs, and maybe with SAM's."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "govos")
    recipe = b"".join(file.read_bytes() for file in sorted(MODELS.iterdir())
                      if file.suffix in (".py", ".txt"))
    folder = cache / f"graphs-{hashlib.sha256(recipe).hexdigest()[:16]}"
    try:
        cache.mkdir(parents=True, exist_ok=True)
        convert("trunk", cache, folder)
        if with_sam:
            convert("sam2", cache, folder / "sam2")
    except OSError as error:
        raise Error(f"Cannot prepare the networks: {error}.") from error
    return folder
