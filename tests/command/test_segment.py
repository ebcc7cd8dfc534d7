import json
import os
import pty
import shutil
import signal
import struct
import subprocess

import numpy as np
import pytest
from conftest import FRAMES, GOVOS, HEIGHT, WIDTH, decode, encode, iou, launch, read_masks, run
from media import ffmpeg
from PIL import Image


def segment(*arguments, **options):
    return run(GOVOS, "segment", *arguments, **options)


def failure(*arguments, **options):
    """The one line that a failing command prints."""
    lines = segment(*arguments, status=1, **options).stderr.splitlines()
    assert len(lines) == 1, lines
    return lines[0]


def seconds_of_sound(video):
    raw = ffmpeg("-i", video, "-ac", "1", "-f", "s16le", "-")
    return np.count_nonzero(np.frombuffer(raw, np.int16)) / 44100


@pytest.mark.parametrize("name, tolerance", [("out.mkv", 0), ("out.MOV", 1)])
def test_alpha_is_the_mask_and_sound_is_kept(clip, soft_masks, tmp_path, name, tolerance):
    assert segment(clip, "-o", tmp_path / name).stderr == ""
    frames = decode(tmp_path / name)
    assert np.abs(frames[..., 3] - soft_masks).max() <= tolerance
    assert np.abs(frames[..., :3] - decode(clip)[..., :3]).mean() < 4
    assert seconds_of_sound(tmp_path / name) == pytest.approx(1, abs=0.1)


def test_mp4_highlights_the_object_and_keeps_sound(clip, soft_masks, tmp_path):
    segment(clip, "-o", tmp_path / "out.mp4")
    greener = (decode(tmp_path / "out.mp4") - decode(clip))[..., 1] > 35
    assert iou(greener, soft_masks > 127) > 0.9
    assert seconds_of_sound(tmp_path / "out.mp4") == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("background", ["blur", "#2040c0", "back ground.png"])
def test_mp4_hides_the_background(clip, soft_masks, tmp_path, background):
    Image.new("RGB", (30, 40), "#2040c0").save(tmp_path / "back ground.png")
    segment(clip, "-o", "out.mp4", "--background", background, cwd=tmp_path)
    before, after = decode(clip)[..., :3], decode(tmp_path / "out.mp4")[..., :3]
    assert np.abs(after - before)[soft_masks == 255].mean() < 10
    if background == "blur":
        assert after[:, :, :15].std() < before[:, :, :15].std()
        assert np.abs(np.diff(after[:, :, :15], axis=1)).mean() < 1.5
    else:
        assert np.abs(after[soft_masks == 0] - (0x20, 0x40, 0xC0)).mean() < 5


def test_jsonl_has_each_frames_time_box_and_area(clip, soft_masks, tmp_path):
    segment(clip.as_uri(), "-o", tmp_path / "out.jsonl")
    lines = [json.loads(line) for line in (tmp_path / "out.jsonl").read_text().splitlines()]
    assert len(lines) == FRAMES
    for index, (line, mask) in enumerate(zip(lines, soft_masks > 127)):
        left, top, right, bottom = Image.fromarray(mask).getbbox()
        assert line["box"] == [left, top, right - left, bottom - top]
        assert line["area"] == mask.sum()
        assert line["time"] - lines[0]["time"] == pytest.approx(index / 24, abs=1e-3)


def test_masks_are_binary_and_named_as_the_pictures(pictures, soft_masks, tmp_path):
    (tmp_path / "in").mkdir()
    names = [f"{'Ff'[i % 2]}rame {i + 7}" for i in range(FRAMES)]
    for name, picture, ending in zip(names, sorted(pictures.iterdir()), [".PNG", ".jpg"] * FRAMES):
        Image.open(picture).save(tmp_path / "in" / (name + ending), quality=98)
    (tmp_path / "in" / "notes.txt").touch()
    segment(tmp_path / "in", "-o", tmp_path / "out")
    masks = np.stack([np.array(Image.open(tmp_path / "out" / f"{name}.png")) for name in names])
    assert set(np.unique(masks)) == {0, 255}
    assert iou(masks > 0, soft_masks > 127) > 0.9


@pytest.mark.parametrize("name", ["out.mkv", "out.mov", "out.mp4"])
def test_an_odd_size_makes_a_playable_file(pictures, tmp_path, name):
    for picture in sorted(pictures.iterdir())[:4]:
        Image.open(picture).resize((75, 43)).save(tmp_path / picture.name)
    segment(tmp_path, "-o", tmp_path / name)
    launch("filesrc {video} ! decodebin ! videoconvert ! pngenc ! multifilesink {out}",
           video=tmp_path / name, out=tmp_path / "decoded%d")
    assert len(list(tmp_path.glob("decoded*"))) == 4


def test_a_phones_rotation_is_honoured(clip, soft_masks, tmp_path):
    data = bytearray(clip.read_bytes())
    size = data.index(struct.pack(">II", WIDTH << 16, HEIGHT << 16), data.index(b"tkhd"))
    data[size - 36:size] = struct.pack(">9i", 0, 1 << 16, 0, -1 << 16, 0, 0, 0, 0, 1 << 30)
    (tmp_path / "phone.mp4").write_bytes(data)
    segment(tmp_path / "phone.mp4", "-o", tmp_path / "out.mkv")
    alpha = decode(tmp_path / "out.mkv", size=(HEIGHT, WIDTH))[..., 3]
    assert iou(alpha > 127, np.rot90(soft_masks, -1, (1, 2)) > 127) > 0.9


def test_any_file_name_works(clip, tmp_path):
    name = "a b'c\"d %s %05d ! #é $x\\"
    shutil.copy(clip, tmp_path / f"{name}.mp4")
    for output in (f"{name}.mkv", f"{name}/"):
        segment(f"{name}.mp4", "-o", output, cwd=tmp_path)
    assert len(list((tmp_path / name).iterdir())) == FRAMES
    assert sorted(path.suffix for path in tmp_path.iterdir()) == ["", ".mkv", ".mp4"]


def test_a_sparse_prior_reaches_its_own_frames(pictures, tmp_path):
    (tmp_path / "prior").mkdir()
    Image.new("L", (16, 9), 255).save(tmp_path / "prior" / "00010.png")
    segment(pictures, "-o", tmp_path / "out", "--prior", tmp_path / "prior", "--method", "spectral",
            "--set", "features=prior", "--set", "radius=1", "--backend", "reference")
    areas = (read_masks(tmp_path / "out") > 0).mean(axis=(1, 2))
    assert areas[:8].max() == 0 and areas[9:12].max() > 0.5 and areas[13:].max() == 0


def test_it_overwrites_only_when_forced_and_never_its_input(clip, pictures, tmp_path):
    output = tmp_path / "out.jsonl"
    output.write_text("mine")
    assert "--force" in failure(clip, "-o", output)
    segment(clip, "-o", output, "--skip-existing")
    assert output.read_text() == "mine"
    segment(clip, "-o", output, "--force")
    assert len(output.read_text().splitlines()) == FRAMES
    (tmp_path / "link.mp4").symlink_to(clip)
    for source, target in ((clip, tmp_path / "link.mp4"), (clip.as_uri(), clip), (pictures,) * 2):
        assert "never overwritten" in failure(source, "-o", target, "--force")


@pytest.mark.parametrize("muxer", ["mp4mux faststart=true", "mp4mux", "matroskamux", "avimux"])
def test_a_truncated_file_is_an_error_and_leaves_nothing(pictures, tmp_path, muxer):
    whole = encode(pictures, tmp_path / "in", muxer).read_bytes()
    segment(tmp_path / "in", "-o", tmp_path / "whole.jsonl")
    (tmp_path / "in").write_bytes(whole[:len(whole) // 2])
    assert "truncated" in failure(tmp_path / "in", "-o", tmp_path / "out.mkv")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in", "whole.jsonl"]


def test_bad_input_gets_a_one_line_cause(clip, tmp_path):
    output = tmp_path / "out.mkv"
    launch("audiotestsrc num-buffers=9 ! wavenc ! filesink {file}", file=tmp_path / "sound.wav")
    assert "no video" in failure(tmp_path / "sound.wav", "-o", output)
    assert "No such file" in failure(tmp_path / "none.mp4", "-o", output)
    assert "no pictures" in failure(tmp_path, "-o", output)
    (tmp_path / "1.png").write_text("not a picture")
    assert "1.png" in failure(tmp_path, "-o", output)
    assert ".mkv" in failure(clip, "-o", tmp_path / "out.avi")
    assert "lookahead" in failure(clip, "-o", output, "--set", "lookahead=-5")
    assert "fw00000" in failure(clip, "-o", output, "--forward-flow", tmp_path / "fw%05d",
                                "--backward-flow", tmp_path / "bw%05d")
    assert not output.exists()


@pytest.mark.parametrize("name", ["out.mkv", "out.mp4", "out.jsonl"])
def test_a_full_disk_gets_a_one_line_cause(clip, tmp_path, name):
    (tmp_path / name).symlink_to("/dev/full")
    assert "No space left" in failure(clip, "-o", tmp_path / name, "--force")


@pytest.mark.parametrize("flags, result",
                         [([], "out.mp4"), (["--skip-existing"], "out.partial.mp4")])
def test_a_terminal_shows_progress_and_ctrl_c_leaves_a_playable_file(
        pictures, tmp_path, flags, result):
    (tmp_path / "in").mkdir()
    for index in range(5000):
        (tmp_path / "in" / f"{index}.png").symlink_to(pictures / f"{index % FRAMES:05}.png")
    screen, terminal = pty.openpty()
    process = subprocess.Popen([GOVOS, "segment", "in", "-o", "out.mp4", *flags], stderr=terminal,
                               cwd=tmp_path)
    os.close(terminal)
    shown = b""
    while b"left" not in shown:
        shown += os.read(screen, 1000)
    assert b"frames/s" in shown and not (tmp_path / "out.mp4").exists()
    process.send_signal(signal.SIGINT)
    assert process.wait(120) == 130
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in", result]
    assert 0 < len(decode(tmp_path / result)) < 5000


def test_help_has_examples_and_version_a_number():
    assert "govos segment in.mp4 -o" in segment("--help").stdout
    assert run(GOVOS, "--version").stdout.startswith("govos 0.")
    assert "--output" in segment("in.mp4", status=2).stderr
