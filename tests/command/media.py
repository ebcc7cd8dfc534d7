"""Files made by FFmpeg, and what FFmpeg reads from them."""
import json
import subprocess

import numpy as np
from conftest import GOVOS, run

PICTURES = ("-f", "lavfi", "-i", "testsrc2=s=96x64:r=24:d=1")


def ffmpeg(*arguments):
    command = ["ffmpeg", "-nostdin", "-v", "error", "-y", *map(str, arguments)]
    result = subprocess.run(command, capture_output=True, timeout=120)
    assert result.returncode == 0, result.stderr
    return result.stdout


def make(file, *arguments):
    ffmpeg(*arguments, f"file:{file}")
    return file


def convert(source, result, *flags, **options):
    """The masks don't matter here, so they are the quickest."""
    return run(GOVOS, "segment", "--preset", "fast", "-o", result, *flags, "--", source, **options)


def probe(file, *arguments):
    return json.loads(run("ffprobe", "-v", "error", "-of", "json", *arguments,
                          f"file:{file}").stdout)


def streams(file, kind):
    return probe(file, "-select_streams", kind, "-show_streams")["streams"]


def times(file):
    frames = probe(file, "-select_streams", "v", "-show_entries",
                   "frame=best_effort_timestamp_time")["frames"]
    return np.array([float(frame.get("best_effort_timestamp_time", "nan")) for frame in frames])


def pixels(file):
    """RGBA."""
    stream = streams(file, "v")[0]
    decoder = ["-c:v", "libvpx-vp9"] if stream["codec_name"] == "vp9" else []
    raw = ffmpeg(*decoder, "-i", f"file:{file}", "-fps_mode", "passthrough", "-sws_flags",
                 "accurate_rnd+full_chroma_int", "-pix_fmt", "rgba", "-f", "rawvideo", "-")
    shape = (-1, stream["height"], stream["width"], 4)
    return np.frombuffer(raw, np.uint8).reshape(shape).astype(int)


def beep(file, track=0):
    """When a track is loud, in seconds from the first frame."""
    raw = ffmpeg("-copyts", "-i", f"file:{file}", "-map", f"0:a:{track}", "-af",
                 "pan=mono|c0=c0,aresample=8000:async=1:min_hard_comp=0.01:first_pts=0",
                 "-f", "f32le", "-")
    loud = np.flatnonzero(np.abs(np.frombuffer(raw, np.float32)) > 0.2)
    return loud[[0, -1]] / 8000 - times(file)[0]
