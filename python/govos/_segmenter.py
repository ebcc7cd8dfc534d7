"""Segmenter for pictures of your own, and segment() for files."""
import math
import numbers
import os
import threading
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from typing import Any

import numpy as np

from . import _core, _video, _weights
from ._results import Crossing, Frame, Object, Pixels

# These are text for the core, and may also be numbers or lists here.
LISTS = {"classes", "drop", "ignore", "keep", "lines", "min_area", "model_classes",
         "model_deviation", "model_mean", "select"}


def as_text(name: str, value: object) -> str:
    if isinstance(value, (str, numbers.Real)) and not isinstance(value, bool):
        return str(value)
    if not isinstance(value, (list, tuple, set, np.ndarray)):
        raise TypeError(f"{name} must be a str, a number or a list, not {type(value).__name__}.")
    entries = name in ("ignore", "lines", "select") and not all(
        isinstance(part, numbers.Real) for part in value)
    return (";" if entries else ",").join(as_text(name, part) for part in value)


def as_labels(name: str, value: object) -> Pixels:
    if not isinstance(value, np.ndarray) or value.dtype not in (np.uint8, np.bool_):
        raise TypeError(f"{name} takes NumPy arrays of uint8 or bool.")
    if value.ndim != 2:
        raise _core.Error(f"{name} must have the shape (height, width), not {value.shape}.")
    return np.array(value, np.uint8, order="C")


def read_keywords(given: dict[str, Any]) -> _core.Keywords:
    plain = {name.replace("-", "_"): value for name, value in given.items()}
    for name in LISTS & plain.keys():
        if plain[name] is not None:
            plain[name] = as_text(name, plain[name])
    if plain.get("keep") == "" and not isinstance(given["keep"], str):
        raise _core.Error("keep has no ids. None keeps all objects.")
    if isinstance(plain.get("model"), os.PathLike):
        plain["model"] = os.fspath(plain["model"])
    masks = plain.get("select_masks")
    if masks is not None and not isinstance(masks, (list, tuple)):
        raise TypeError(f"select_masks must be a list, not {type(masks).__name__}.")
    plain["select_masks"] = [as_labels("select_masks", mask) for mask in masks or []]
    if (mask := plain.pop("select_mask", None)) is not None:
        plain["select_masks"].insert(0, as_labels("select_mask", mask))
    if plain["select_masks"] and (text := plain.get("select")) and not (
            "mask" in text or text.startswith("@")):
        raise _core.Error("select must say where select_mask goes, with an entry 'mask'.")
    return _core.Keywords(plain)


def open_stream(given: dict[str, Any]) -> _core.Stream:
    keywords = read_keywords(given)
    if keywords.networks() and not os.environ.get("GOVOS_MODEL_PATH"):
        try:
            fetched = _weights.fetch(keywords.networks() == "sam2")
            keywords.use_folders(str(_weights.MODELS), str(fetched))
        except _core.Error as error:
            if keywords.networks() == "sam2" or given.get("appearance") not in (None, "auto") or \
                    given.get("classes") or given.get("model"):
                raise
            warnings.warn(f"Going on with motion alone. {error}", RuntimeWarning, stacklevel=3)
            keywords = read_keywords({**given, "appearance": "none"})
    stream = _core.Stream(keywords)
    if stream.warning():
        warnings.warn(stream.warning(), RuntimeWarning, stacklevel=3)
    return stream


def checked(name: str, value: Any, least: float, most: float) -> float:
    if not isinstance(value, numbers.Real) or isinstance(value, bool):
        raise TypeError(f"{name} must be a number, not {type(value).__name__}.")
    if not least <= float(value) <= most:
        raise _core.Error(f"{name} must be from {least} to {most}, not {value}.")
    return float(value)


class Segmenter:
    """Takes the pictures of one video, in their order, and gives a Frame for each.

    The keywords are the govos element's properties, with _ for -. `fps` is the rate of pictures
    that are pushed without a time. Wrong values raise govos.Error, and wrong types TypeError.
    """

    def __init__(self, *, fps: float = 24, **properties: Any) -> None:
        self._length = 1 / checked("fps", fps, 0.01, 1000)
        self._stream: _core.Stream | None = open_stream(properties)
        self._lock = threading.RLock()
        self._held: deque[_video.Picture] = deque()
        self._time: float | None = None
        self._index = 0

    def push(self, picture: Pixels, time: float | None = None) -> list[Frame]:
        """Takes uint8 RGB or grey, and returns the frames that are ready. `time` is in seconds."""
        with self._lock:
            due = 0 if self._time is None else self._time + self._length
            time = due if time is None else checked("time", time, 0, 1e12)
            self._held.append(_video.from_array(picture, time, self._length))
            self._push(self._held[-1])
            return list(self._pull(self._held.popleft))

    def flush(self) -> list[Frame]:
        """Returns all frames that are left. A later picture starts a new shot."""
        with self._lock:
            self._drain()
            return list(self._pull(self._held.popleft))

    def close(self) -> None:
        """Frees the threads and the memory. Frames that have not been flushed are lost."""
        with self._lock:
            self._stream = None
            self._held.clear()

    def __enter__(self) -> "Segmenter":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @contextmanager
    def _using(self) -> Iterator[_core.Stream]:
        """An error in the core drops the frames that wait."""
        if self._stream is None:
            raise _core.Error("The Segmenter is closed.")
        try:
            yield self._stream
        except BaseException:
            self._stream.reset()
            self._held.clear()
            raise

    def _push(self, picture: _video.Picture) -> None:
        interval = 0 if self._time is None else picture.time - self._time
        # Containers round their times, and cameras jitter. Neither should change a mask.
        if interval <= 0 or abs(interval - picture.length) < picture.length / 4:
            interval = math.ceil(picture.length * 1e9 - 1e-3) / 1e9
        self._time = picture.time
        with self._using() as stream:
            stream.push(picture.core, picture.time, interval)

    def _drain(self) -> None:
        with self._using() as stream:
            stream.drain()
        if stream.waiting():
            warnings.warn("A time of select has not come, so nothing was chosen there.",
                          RuntimeWarning, stacklevel=3)

    def _pull(self, next_picture: Callable[[], _video.Picture]) -> Iterator[Frame]:
        while self._stream is not None and self._stream.ready():
            picture = next_picture()
            mask, labels = np.empty(picture.shape, np.uint8), np.zeros(picture.shape, np.uint8)
            with self._using() as stream:
                confidence, objects, crossings = stream.pull(picture.core, mask, labels)
            self._index += 1
            yield Frame(self._index - 1, picture.time, mask, labels, confidence,
                        [Object(*fields) for fields in objects],
                        [Crossing(*fields) for fields in crossings], picture.read_image)


def segment(source: str | os.PathLike[str], *, fps: float = 24,
            **properties: Any) -> Generator[Frame, None, None]:
    """Gives a Frame for each picture of a video file, a URL or a folder of pictures.

    The keywords are Segmenter's. `fps` is for a source that has no times of its own.
    """
    if not isinstance(source, (str, os.PathLike)):
        raise TypeError(f"source must be a path or a URL, not {type(source).__name__}.")
    name = os.fspath(source)
    stored = os.path.isfile(name) or os.path.isdir(name)
    if not os.path.exists(name) and "://" not in name:
        os.stat(name)  # This raises the cause, before any weights are fetched.
    if stored and properties.get("lookahead") is None and \
            read_keywords(properties).networks() == "sam2":
        properties["lookahead"] = -1
    with _video.loading_pyav():
        segmenter = Segmenter(fps=fps, **properties)
    # A whole shot's pictures are not kept, but read again.
    twice = stored and properties.get("lookahead") == -1

    def frames() -> Generator[Frame, None, None]:
        with segmenter, closing(_video.read_ahead(_video.read(name, fps))) as pictures, \
                closing(_video.read(name, fps)) as again:
            def read_again() -> _video.Picture:
                if (picture := next(again, None)) is None:
                    raise _core.Error(f"{name!r} had fewer frames when it was read again.")
                return picture

            next_picture = read_again if twice else segmenter._held.popleft
            for picture in pictures:
                if not twice:
                    segmenter._held.append(picture)
                segmenter._push(picture)
                yield from segmenter._pull(next_picture)
            segmenter._drain()
            yield from segmenter._pull(next_picture)

    return frames()
