"""Pictures as the core takes them: from arrays, and from files by PyAV."""
import errno
import importlib
import os
import queue
import re
import threading
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from . import _core
from ._results import Pixels

PICTURE_ENDINGS = {".bmp", ".jpeg", ".jpg", ".pgm", ".png", ".ppm", ".tif", ".tiff"}
NO_MATRIX = (0.0, 0.0)
# The weights of red and blue, by the matrix's number in H.273.
MATRICES = {1: (0.2126, 0.0722), 4: (0.3, 0.11), 5: (0.299, 0.114), 6: (0.299, 0.114),
            7: (0.212, 0.087), 9: (0.2627, 0.0593)}
FULL_RANGE = 2
PLANAR = {"nv12": "yuv420p", "nv21": "yuv420p", "uyvy422": "yuv422p", "yuyv422": "yuv422p"}


@dataclass
class Picture:
    core: _core.Picture
    shape: tuple[int, ...]
    time: float
    length: float
    """The seconds that frames usually last."""
    read_image: Callable[[], Pixels]


def from_array(array: Pixels, time: float, length: float) -> Picture:
    """It is copied, so that the caller may use its array again."""
    if not isinstance(array, np.ndarray):
        raise TypeError(f"A picture must be a NumPy array, not {type(array).__name__}.")
    if array.dtype != np.uint8:
        raise TypeError(f"A picture must be of uint8, not {array.dtype}.")
    if array.ndim < 2 or array.shape[2:] not in ((), (1,), (3,)) or not all(
            0 < side <= 8192 for side in array.shape):
        raise _core.Error("A picture must have the shape (height, width, 3) for RGB, or (height, "
                          f"width) for grey, with sides from 1 to 8192, not {array.shape}.")
    copy = np.array(array, order="C")
    planes = list(np.moveaxis(np.atleast_3d(copy), 2, 0))
    return Picture(_core.Picture(planes, NO_MATRIX, 8, False, 1.0), planes[0].shape, time, length,
                   lambda: copy)


def from_frame(frame: Any, time: float, length: float, pixel_aspect: float) -> Picture:
    """Planar YUV is taken as it is, as the command does."""
    turns = round(frame.rotation / 90) % 4
    # Where a file names no matrix, this is GStreamer's guess.
    height = frame.width if turns % 2 else frame.height
    guess = 9 if height >= 2160 else 1 if height > 576 else 6
    matrix = frame.colorspace if frame.colorspace in MATRICES else guess
    limited = frame.color_range != FULL_RANGE and "yuvj" not in frame.format.name

    def read_image() -> Pixels:
        rgb = frame.to_ndarray(format="rgb24", src_colorspace={1: "ITU709", 9: 9}.get(matrix))
        return np.ascontiguousarray(np.rot90(rgb, turns))

    layout = PLANAR.get(frame.format.name, frame.format.name)
    if planar := re.fullmatch(r"yuv[aj]?4[1-4][0-4]p(?:(1[026])le)?", layout):
        kind = np.dtype(np.uint16 if planar[1] else np.uint8)
        step = kind.itemsize
        planes: list[Any] = [
            np.ndarray((plane.height, plane.width), kind, plane, 0, (plane.line_size, step))
            for plane in frame.reformat(format=layout).planes[:3]]
        if turns:
            planes = [np.ascontiguousarray(np.rot90(plane, turns)) for plane in planes]
        core = _core.Picture(planes, MATRICES[matrix], int(planar[1] or 8), limited,
                             1 / pixel_aspect if turns % 2 else pixel_aspect)
        return Picture(core, planes[0].shape, time, length, read_image)
    grey = frame.format.name == "gray"
    picture = from_array(np.rot90(frame.to_ndarray(), turns) if grey else read_image(), time,
                         length)
    picture.read_image = read_image
    return picture


def decode_whole(container: Any, stream: Any, name: str) -> Iterator[Any]:
    """FFmpeg ends a truncated file without a word, so this checks what the header has promised."""
    kind = container.format.name.split(",")[0]
    packets, reached, sound = 0, 0.0, True
    for packet in container.demux():
        if packet.pts is not None:
            reached = max(reached, float((packet.pts + (packet.duration or 0)) * packet.time_base))
        if packet.stream is stream:
            packets += packet.size > 0
            sound = sound and not (packet.is_corrupt and kind != "mpegts")
            yield from packet.decode()
    short = {"mov": packets < stream.frames,
             "matroska": reached < (container.duration or 0) / 1e6 - 0.5}
    if not sound or short.get(kind):
        raise _core.Error(f"{name!r} is truncated or damaged.")


@contextmanager
def loading_pyav() -> Iterator[None]:
    """Imports it beside a block that releases the GIL. A failure comes again where it is used."""
    def load() -> None:
        with suppress(Exception):
            importlib.import_module("av")

    loader = threading.Thread(target=load, name="govos-loader")
    loader.start()
    try:
        yield
    finally:
        loader.join()


def read_video(name: str, fps: float) -> Generator[Picture, None, None]:
    import av  # Only here, so that those who push their own pictures never load FFmpeg.

    # A local file is opened by its name, whatever that looks like.
    local = os.path.exists(name) or "://" not in name
    if local and not os.path.exists(name):
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), name)
    options = {"pattern_type": "none", "tls_verify": "1"}
    try:
        with av.open(f"file:{name}" if local else name, options=options, timeout=20) as container:
            if not container.streams.video:
                raise _core.Error(f"{name!r} has no video.")
            stream = container.streams.video[0]
            stream.thread_type = "AUTO"
            guess, mean = stream.guessed_rate, stream.average_rate
            # The guess is right for a steady rate, and may be far too high for a variable one.
            rate = mean if mean and not (guess and guess < 1.5 * mean) else guess
            length = 1 / float(rate or fps)
            start = (container.start_time or 0) / av.time_base
            time = -length
            for frame in decode_whole(container, stream, name):
                time = time + length if frame.time is None else max(frame.time - start, 0)
                yield from_frame(frame, time, length, float(stream.sample_aspect_ratio or 1))
            if time < 0:
                raise _core.Error(f"{name!r} has no frames.")
    except av.error.FFmpegError as error:
        if isinstance(error, OSError):
            raise
        raise _core.Error(
            f"{name!r} is truncated, damaged or not a video: {error.strerror}.") from error


def read_folder(folder: Path, fps: float) -> Generator[Picture, None, None]:
    files = [file for file in folder.iterdir()
             if file.suffix.lower() in PICTURE_ENDINGS and not file.name.startswith(".")]
    if not files:
        raise _core.Error(f"{str(folder)!r} has no pictures.")
    files.sort(key=lambda file: re.sub(r"\d+", lambda number: number[0].zfill(30), file.name))
    for index, file in enumerate(files):
        with closing(read_video(str(file), fps)) as pictures:
            picture = next(pictures)
        picture.time, picture.length = index / fps, 1 / fps
        yield picture


def read(name: str, fps: float) -> Generator[Picture, None, None]:
    return read_folder(Path(name), fps) if os.path.isdir(name) else read_video(name, fps)


def read_ahead(pictures: Generator[Picture, None, None]) -> Generator[Picture, None, None]:
    """Decodes on another thread, beside the flow."""
    ready: queue.Queue[Picture | Exception | None] = queue.Queue(4)
    stopping = threading.Event()

    def items() -> Iterator[Picture | Exception | None]:
        try:
            yield from pictures
        except Exception as error:
            yield error
        yield None

    def work() -> None:
        with closing(pictures):
            for item in items():
                ready.put(item)
                if stopping.is_set():
                    return

    threading.Thread(target=work, name="govos-reader", daemon=True).start()
    try:
        while (item := ready.get()) is not None:
            if isinstance(item, Exception):
                raise item
            yield item
    finally:
        stopping.set()
        while not ready.empty():
            ready.get()
