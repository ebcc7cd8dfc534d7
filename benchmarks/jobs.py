#!/usr/bin/env python3
"""Usage: jobs.py scan|python|hide|long ARGUMENT...

Measures whole jobs. Run it with a Python that has what the section needs.

  scan VIDEO       govos scan against decoding alone, and against dvr-scan if that is installed. The
                   recording is made of VIDEO, which has a fixed camera, and of its first picture.
  python VIDEO...  The package govos against the command.
  hide VIDEO MASKS The share of the true pixels, 255 in the folder MASKS, that --hide hides.
  long VIDEO MINUTES [FLAG...]
                   The most memory for one shot at 1080p, in which VIDEO plays to and fro.
"""
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from pathlib import Path

Command = Sequence[str | Path]
GOVOS = Path(__file__).resolve().parent.parent / "build/tools/govos"
ENCODE = ("-pix_fmt", "yuv420p", "-c:v", "libx264", "-preset", "veryfast", "-g", "50")


def output_of(command: Command) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def ffmpeg(*words: str | Path) -> None:
    output_of(["ffmpeg", "-nostdin", "-y", *words])


def compare(commands: Mapping[str, Command], rounds: int) -> None:
    """The commands take turns. Each ratio is to the first, and the median of the rounds."""
    seconds: dict[str, list[float]] = {name: [] for name in commands}
    for _ in range(rounds):
        for name, command in commands.items():
            start = time.monotonic()
            output_of(command)
            seconds[name].append(time.monotonic() - start)
    first = next(iter(seconds.values()))
    for name, own in seconds.items():
        ratio = statistics.median(mine / theirs for mine, theirs in zip(own, first))
        print(f"{name:16} {statistics.median(own):8.2f} s {ratio:6.2f}")


def measure_scan(work: Path, video: str) -> None:
    """Ten minutes at 720p and 25 frames a second, with sensor noise. VIDEO is in 20 s of them."""
    look = "scale=1280:720,setsar=1,noise=alls=6:allf=t"
    ffmpeg("-i", video, "-vf", f"trim=end_frame=1,loop=-1:1,setpts=N/25/TB,{look}", "-t", "10",
           "-r", "25", *ENCODE, work / "empty.mp4")
    ffmpeg("-i", video, "-vf", f"fps=25,{look}", "-t", "20", *ENCODE, work / "busy.mp4")
    empty = "file empty.mp4\n" * 29
    (work / "list").write_text(empty + "file busy.mp4\n" + empty)
    recording = work / "recording.mp4"
    ffmpeg("-f", "concat", "-i", work / "list", "-c", "copy", recording)
    print(output_of([GOVOS, "scan", recording]), end="")
    commands: dict[str, Command] = {
        "decoding alone": ["ffmpeg", "-nostdin", "-i", recording, "-f", "null", "-"],
        "govos scan": [GOVOS, "scan", recording]}
    if peer := shutil.which("dvr-scan"):
        commands["dvr-scan -fs 4"] = [peer, "-i", recording, "--scan-only", "--frame-skip", "4"]
    compare(commands, 1)


def measure_python(work: Path, *videos: str) -> None:
    script = "import govos, sys; print(sum(len(f.objects) for f in govos.segment(sys.argv[1])))"
    for video in videos:
        compare({"the command": [GOVOS, "segment", video, "-f", "-o", work / "out.jsonl"],
                 "Python": [sys.executable, "-c", script, video]}, 9)


def measure_hiding(work: Path, video: str, masks: str) -> None:
    import numpy as np
    from PIL import Image

    output_of([GOVOS, "segment", video, "--hide", "fill", "--set", "govosoverlay.color=0xFF00FF",
               "--cutouts", "-o", work / "out"])
    counts = np.zeros(4)
    for file in Path(masks).iterdir():
        true = np.array(Image.open(file).convert("L")) == 255
        picture = np.array(Image.open(work / "out" / file.name)).astype(int)
        hidden = abs(picture - (255, 0, 255, 255)).max(axis=2) < 24
        counts += (hidden & true).sum(), true.sum(), (hidden & ~true).sum(), (~true).sum()
    print(f"{100 * counts[0] / counts[1]:.3f}% of the objects is hidden, and "
          f"{100 * counts[2] / counts[3]:.1f}% of the rest")


def measure_long_shot(work: Path, video: str, minutes: str, *flags: str) -> None:
    ffmpeg("-i", video, "-filter_complex",
           "split[a][b];[b]reverse[c];[a][c]concat,setpts=N/30/TB,scale=1920:1080", "-r", "30",
           *ENCODE,
           work / "once.mp4")
    ffmpeg("-stream_loop", "-1", "-i", work / "once.mp4", "-t", str(60 * float(minutes)), "-c",
           "copy",
           work / "long.mp4")
    start = time.monotonic()
    with subprocess.Popen([GOVOS, "segment", work / "long.mp4", "--set", "lookahead=-1", *flags,
                           "-o",
                           work / "out.jsonl"]) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit("The run has failed.")
    lines = [json.loads(line) for line in (work / "out.jsonl").read_text().splitlines()]
    print(f"{len(lines)} frames, {sum(line['area'] > 0 for line in lines)} with an object, in "
          f"{time.monotonic() - start:.0f} s and {usage.ru_maxrss * 1024 / 1e6:.0f} MB")


def main() -> None:
    section, *words = sys.argv[1:] or [""]
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        if section == "scan" and len(words) == 1:
            measure_scan(work, *words)
        elif section == "python" and words:
            measure_python(work, *words)
        elif section == "hide" and len(words) == 2:
            measure_hiding(work, *words)
        elif section == "long" and len(words) >= 2:
            measure_long_shot(work, *words)
        else:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
