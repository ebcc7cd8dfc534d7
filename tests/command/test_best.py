"""preset=best, and shots that do not fit into memory."""
import os
import pty
import resource
import shutil
import subprocess

from conftest import BUILD, FRAMES, GOVOS, decode, iou, read_masks, run

TIGHT = ("--set", "lookahead=-1", "--set", "memory-limit=100")


def test_best_outlines_a_file_and_shows_progress_before_its_first_frame(clip, soft_masks, tmp_path):
    ours, theirs = pty.openpty()
    with subprocess.Popen([GOVOS, "segment", clip, "--preset", "best", "-o", tmp_path / "masks"],
                          stderr=theirs) as process:
        os.close(theirs)
        shown = b""
        try:
            while text := os.read(ours, 4096):
                shown += text
        except OSError:  # The terminal's other end has closed.
            os.close(ours)
    assert process.returncode == 0, shown
    waiting = {line for line in shown.split(b"\r\x1b[K") if line.startswith(b"0 frames")}
    assert len([line for line in waiting if line.endswith(b" left")]) > 1
    assert iou(read_masks(tmp_path / "masks") > 0, soft_masks > 127) > 0.85


def test_best_without_its_weights_says_what_to_run(clip, tmp_path):
    for folder in ("tools", "models"):
        (tmp_path / folder).mkdir()
    shutil.copy(GOVOS, tmp_path / "tools")
    for file in (BUILD / "models").iterdir():
        if file.name != "sam2":
            (tmp_path / "models" / file.name).symlink_to(file)
    result = run(tmp_path / "tools/govos", "segment", clip, "--preset", "best", "-o",
                 tmp_path / "out.jsonl", status=1)
    assert "tools/fetch.sh --sam2" in result.stderr and not (tmp_path / "out.jsonl").exists()


def test_a_long_shot_is_the_same_from_a_file_that_is_read_twice_and_from_a_pipe(clip, tmp_path):
    (tmp_path / "spool").mkdir()
    environment = {**os.environ, "TMPDIR": str(tmp_path / "spool")}
    run("ffmpeg", "-stream_loop", "1", "-i", clip, "-an", "-s", "640x360", tmp_path / "in.mkv")
    run(GOVOS, "segment", tmp_path / "in.mkv", *TIGHT, "-o", tmp_path / "a.mkv", env=environment)
    with open(tmp_path / "in.mkv") as pipe:
        run(GOVOS, "segment", "-", *TIGHT, "-o", tmp_path / "b.mkv", stdin=pipe, env=environment)
    frames = [decode(tmp_path / name, size=(640, 360)) for name in ("a.mkv", "b.mkv")]
    assert len(frames[0]) == 2 * FRAMES and frames[0][..., 3].any()
    assert (frames[0] == frames[1]).all() and list((tmp_path / "spool").iterdir()) == []


def test_the_overlay_of_the_flow_still_has_it_in_a_long_shot(demo, tmp_path):
    run(GOVOS, "segment", demo, *TIGHT, "--end", "2", "--set", "govosoverlay.mode=flow", "-o",
        tmp_path / "flow.mp4")
    assert decode(tmp_path / "flow.mp4", size=(854, 480))[40, ..., :3].min() < 200


def test_a_full_disk_is_an_error_that_names_the_folder_and_leaves_nothing(demo, tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 20, 1 << 20))
    result = run(GOVOS, "segment", demo, *TIGHT, "-o", tmp_path / "out.jsonl", status=1,
                 env={**os.environ, "TMPDIR": str(tmp_path)}, preexec_fn=limit)
    assert f'a long shot in "{tmp_path}"' in result.stderr and "TMPDIR" in result.stderr
    assert list(tmp_path.iterdir()) == []
