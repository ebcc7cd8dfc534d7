"""Fixtures for the tests that use govos as a user does: through its command, plugin and docs."""
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"
GOVOS = BUILD / "tools" / "govos"
WIDTH, HEIGHT, FRAMES = 160, 90, 24
DATA = Path(os.environ.get("GOVOS_DATA", ROOT.parent / "shared" / "data"))
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="GOVOS_DATA has no benchmark data")

os.environ["GST_PLUGIN_PATH"] = str(BUILD / "gst")
os.environ["GST_REGISTRY"] = str(BUILD / "test-registry.bin")


def run(*command, status=0, **options):
    """Runs a command. With status=None, any exit status will do."""
    result = subprocess.run([str(word) for word in command], capture_output=True, text=True,
                            timeout=options.pop("timeout", 300), **options)
    assert status is None or result.returncode == status, result.stdout + result.stderr
    return result


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def launch(line, **files):
    """gst-launch-1.0, in which {name} stands for location=FILE, as one argument."""
    words = [f"location={files[word[1:-1]]}" if word[0] == "{" else word for word in line.split()]
    return run("gst-launch-1.0", "-q", *words)


def decode(video, size=(WIDTH, HEIGHT)):
    """RGBA. Under load, gst-launch-1.0 may never end a file whose sound is left unlinked."""
    raw = video.with_suffix(".raw")
    run("ffmpeg", "-nostdin", "-y", "-i", f"file:{video}", "-fps_mode", "passthrough", "-sws_flags",
        "accurate_rnd+full_chroma_int", "-pix_fmt", "rgba", "-f", "rawvideo", f"file:{raw}")
    frames = np.fromfile(raw, np.uint8).reshape(-1, size[1], size[0], 4)
    raw.unlink()
    return frames.astype(int)


def read_masks(folder):
    return np.stack([np.array(Image.open(file)) for file in sorted(folder.iterdir())]).astype(int)


def iou(a, b):
    return np.count_nonzero(a & b) / np.count_nonzero(a | b)


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    file = tmp_path_factory.mktemp("demo") / "demo.mp4"
    run(GOVOS, "demo", "-o", file)
    return file


@pytest.fixture(scope="session")
def pictures(demo):
    """The start of the generated clip, small, as 00000.png and on."""
    folder = demo.with_name("pictures")
    folder.mkdir()
    launch(f"filesrc {{demo}} ! decodebin ! identity eos-after={FRAMES + 1} ! videoscale ! "
           f"videoconvert ! video/x-raw,format=RGB,width={WIDTH},height={HEIGHT},"
           "pixel-aspect-ratio=1/1 ! pngenc ! multifilesink {out}",
           demo=demo, out=folder / "%05d.png")
    for extra in sorted(folder.iterdir())[FRAMES:]:
        extra.unlink()
    return folder


def encode(pictures, file, muxer="mp4mux faststart=true", more=""):
    """The pictures as H.264, with a second of sound."""
    launch("multifilesrc {pictures} caps=image/png,framerate=24/1 ! pngdec ! videoconvert ! "
           f"video/x-raw,format=I420 ! {more} x264enc pass=quant quantizer=14 key-int-max=4 ! "
           f"{muxer} name=mux ! filesink {{file}} audiotestsrc num-buffers=43 ! audioconvert ! "
           "avenc_aac ! queue ! mux.", pictures=pictures / "%05d.png", file=file)
    return file


@pytest.fixture(scope="session")
def clip(pictures):
    return encode(pictures, pictures.with_name("clip.mp4"))


WALKERS = [(10, 8, 20), (10, -8, 100), (85, 8, 60)]  # The first frame, the speed and the top.


def walker_box(number, frame):
    """Left, top, width and height. It may lie outside the picture."""
    start, speed, top = WALKERS[number]
    return (-40 if speed > 0 else 320) + speed * (frame - start), top, 40, 50


@pytest.fixture(scope="session")
def street(tmp_path_factory):
    """Nobody; then two who cross the picture in opposite ways; nobody; and one more."""
    folder = tmp_path_factory.mktemp("street")
    random = np.random.default_rng(1)

    def mottled(size, colour):
        levels = (random.normal(0, 22, (size[1] // 5, size[0] // 5, 1)) + colour).clip(0, 255)
        return Image.fromarray(levels.astype(np.uint8)).resize(size, Image.BICUBIC)

    ground = mottled((320, 180), (90, 130, 100))
    skins = [mottled((40, 50), colour)
             for colour in [(220, 110, 60), (70, 80, 210), (220, 210, 70)]]
    for index in range(135):
        picture = ground.copy()
        for number, skin in enumerate(skins):
            picture.paste(skin, walker_box(number, index)[:2])
        noisy = np.array(picture) + random.integers(0, 4, (180, 320, 1))
        Image.fromarray(noisy.clip(0, 255).astype(np.uint8)).save(folder / f"{index}.bmp")
    run("ffmpeg", "-y", "-i", "%d.bmp", "-crf", "12", "street.mp4", cwd=folder)
    return folder / "street.mp4"


def read_lines(text):
    return [json.loads(line) for line in text.splitlines()]


def make_environment(folder, *requirements):
    """A fresh virtual environment's Python."""
    run(sys.executable, "-m", "venv", folder)
    run(folder / "bin/pip", "install", "-q", "--no-compile", *requirements, timeout=900)
    return folder / "bin/python"


@pytest.fixture(scope="session")
def soft_masks(clip):
    run(GOVOS, "segment", clip, "-o", clip.with_name("masks"), "--soft")
    masks = read_masks(clip.with_name("masks"))
    assert masks.shape == (FRAMES, HEIGHT, WIDTH) and 0.05 < (masks > 127).mean() < 0.1
    return masks
