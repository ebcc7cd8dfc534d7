"""Uses of the installed package. test_package.py runs these in a fresh virtual environment."""
import os
import pickle
import subprocess
import sys
import threading
from pathlib import Path

import govos
import numpy as np
import pytest
from PIL import Image

CLIP, PICTURES, STREET, COMMAND = (
    Path(os.environ.get(f"TEST_{name}", "")) for name in ("CLIP", "PICTURES", "STREET", "COMMAND"))


def commands_masks(source, folder, *flags):
    subprocess.run([COMMAND, "segment", source, "--soft", "-o", folder / "masks", *flags],
                   check=True)
    return np.stack([np.array(Image.open(file)) for file in sorted((folder / "masks").iterdir())])


def pictures():
    return [np.array(Image.open(file)) for file in sorted(PICTURES.iterdir())]


def pushed(images, **keywords):
    with govos.Segmenter(**keywords) as segmenter:
        return [frame for image in images for frame in segmenter.push(image)] + segmenter.flush()


@pytest.mark.parametrize("keywords, flags", [
    ({}, []), ({"preset": "fast"}, ["--preset", "fast"]),
    ({"lookahead": -1}, ["--set", "lookahead=-1"]),
    ({"select": (80, 45)}, ["--select", "80,45"])])
def test_a_file_gets_the_commands_masks(tmp_path, keywords, flags):
    frames = list(govos.segment(CLIP, **keywords))
    masks = commands_masks(CLIP, tmp_path, *flags)
    assert masks.any() and (np.stack([frame.mask for frame in frames]) == masks).all()
    assert [(frame.index, frame.time) for frame in frames] == [(k, pytest.approx(k / 24))
                                                               for k in range(24)]
    assert abs(frames[9].image.astype(int) - pictures()[9]).mean() < 6


def test_a_turned_file_with_bars_gets_the_commands_masks(tmp_path):
    for words in (["-i", CLIP, "-vf", "pad=160:130:0:20", "bars.mp4"],
                  ["-i", "bars.mp4", "-c", "copy", "-metadata:s:v", "rotate=90", "in.mp4"]):
        subprocess.run(["ffmpeg", "-v", "error", *words], cwd=tmp_path, check=True)
    masks = np.stack([frame.mask for frame in govos.segment(tmp_path / "in.mp4")])
    assert masks.any() and (masks == commands_masks(tmp_path / "in.mp4", tmp_path)).all()


def test_arrays_of_any_stride_get_the_commands_masks(tmp_path):
    masks = commands_masks(PICTURES, tmp_path)
    shared = np.zeros((90, 320, 4), np.uint8)

    def reused():
        for image in pictures():
            shared[::-1, ::2, 2::-1] = image
            yield shared[::-1, ::2, 2::-1]

    for frames in (pushed(reused()), list(govos.segment(PICTURES))):
        assert (np.stack([frame.mask for frame in frames]) == masks).all()
        assert (frames[5].image == pictures()[5]).all()
    assert pushed(image[..., 1] for image in pictures())[20].mask.max() == 255


def test_objects_describe_the_labels_and_cross_lines():
    frames = list(govos.segment(STREET, lines="middle:50%,0,50%,100%", drop=[3]))
    assert sorted(way.direction for frame in frames for way in frame.crossings) == ["left", "right"]
    frame = pickle.loads(pickle.dumps(frames[25]))
    assert len(frame.objects) == 2 and frame.image.shape == (180, 320, 3)
    for found in frame.objects:
        rows, columns = np.nonzero(frame.labels == found.label)
        assert found.box == (columns.min(), rows.min(), np.ptp(columns) + 1, np.ptp(rows) + 1)
        assert found.area == len(rows) and abs(abs(found.velocity[0]) - 8) < 1
        assert found.class_name in ("person", "animal", "vehicle",
                                    "other") and 0.5 < found.confidence <= 1


@pytest.mark.parametrize("keywords, kind, cause", [
    ({"prest": "fast"}, TypeError, "prest"), ({"preset": 3}, TypeError, "preset"),
    ({"preset": "slow"}, ValueError, "preset.*slow"), ({"lookahead": 1.5}, TypeError, "lookahead"),
    ({"lookahead": True}, TypeError, "lookahead"), ({"sensitivity": 2}, ValueError, "sensitivity"),
    ({"sensitivity": float("nan")}, ValueError, "sensitivity"),
    ({"invert": "yes"}, TypeError, "invert"),
    ({"classes": ["person", "tree"]}, ValueError, "classes.*tree"), ({"fps": 0}, ValueError, "fps"),
    ({"select_mask": [[1]]}, TypeError, "select_mask"), ({"lines": "a:1"}, ValueError, "lines")])
def test_a_wrong_keyword_is_named(keywords, kind, cause):
    with pytest.raises(kind, match=cause):
        govos.Segmenter(**keywords)


def test_a_wrong_picture_is_named_and_loses_no_frame():
    with govos.Segmenter(preset="fast") as segmenter:
        segmenter.push(pictures()[0])
        for picture, kind, cause in [
                ([[1]], TypeError, "list"), (np.zeros((9, 9), np.float32), TypeError, "float32"),
                (np.zeros((9, 9, 4), np.uint8), ValueError, r"\(9, 9, 4\)"),
                (np.zeros((0, 9), np.uint8), ValueError, r"\(0, 9\)")]:
            with pytest.raises(kind, match=cause):
                segmenter.push(picture)
        frames = segmenter.push(np.zeros((1, 1), np.uint8)) + segmenter.flush()
    assert [frame.mask.shape for frame in frames] == [(90, 160), (1, 1)]
    with pytest.raises(govos.Error, match="closed"):
        segmenter.push(pictures()[0])


def test_a_bad_file_is_an_error(tmp_path):
    with pytest.raises(FileNotFoundError):
        govos.segment(tmp_path / "absent.mp4")
    subprocess.run(["ffmpeg", "-v", "error", "-i", STREET, "-c", "copy", tmp_path / "a.mkv"])
    files = [file.read_bytes() for file in (CLIP, tmp_path / "a.mkv")]
    for content in (b"no video", *(whole[:len(whole) // 2] for whole in files)):
        (tmp_path / "bad.mp4").write_bytes(content)
        with pytest.raises(govos.Error, match="bad.mp4"):
            list(govos.segment(tmp_path / "bad.mp4", preset="fast"))


def test_other_threads_run_during_a_push():
    image = pictures()[0]
    stream = govos._segmenter.open_stream({"preset": "fast"})
    picture = govos._video.from_array(image, 0, 1).core
    gate, turns = threading.Lock(), []
    gate.acquire()
    other = threading.Thread(target=lambda: turns.append(gate.acquire()))
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # So that the other runs only where the GIL is given up.
    try:
        other.start()
        gate.release()
        for _ in range(500):
            stream.push(picture, 0, 1)
        assert turns
    finally:
        sys.setswitchinterval(usual)


@pytest.mark.parametrize("order", ["cv2, onnxruntime, govos", "govos, onnxruntime, cv2"])
def test_it_works_beside_other_packages_and_without_gstreamer(order):
    script = f"""import {order}, sys
frames = list(govos.segment(sys.argv[1]))
onnxruntime.InferenceSession(govos.__path__[0] + "/models/head.onnx")
assert cv2.countNonZero(frames[20].labels) > 0 and "libgst" not in open("/proc/self/maps").read()"""
    subprocess.run([sys.executable, "-W", "error::RuntimeWarning", "-c", script, CLIP], check=True)


def test_without_the_hub_a_named_folder_serves_and_otherwise_it_warns(tmp_path, monkeypatch):
    cache = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "govos"
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv("HF_HUB_OFFLINE", "1")

    def start(keywords=""):
        return subprocess.run([sys.executable, "-c", f"import govos; govos.Segmenter({keywords})"],
                              capture_output=True, text=True)

    alone, refused = start(), start("classes='person'")
    assert alone.returncode == 0 and "motion alone" in alone.stderr
    assert refused.returncode == 1 and "GOVOS_FETCH_FROM" in refused.stderr
    monkeypatch.setenv("GOVOS_FETCH_FROM", str(cache))
    served = start("classes='person'")
    assert (served.returncode, served.stderr) == (0, "")


def test_it_ships_its_types():
    assert {"py.typed", "_core.pyi"} <= set(os.listdir(govos.__path__[0]))
