"""A result is whole, or says that it is not. Nothing that was there before is lost."""
import fcntl
import json
import os
import select
import signal
import subprocess

import pytest
from conftest import GOVOS, run, wait_until
from media import PICTURES, convert, make, pixels, times

FRAME = b"FRAME\n" + bytes([90]) * (32 * 32 * 3 // 2)
HEADER = b"YUV4MPEG2 W32 H32 F24:1 C420jpeg\n"


@pytest.fixture(scope="module")
def short(tmp_path_factory):
    return make(tmp_path_factory.mktemp("short") / "in.mp4", *PICTURES)


def drafted(folder):
    return [file for file in folder.glob("**/.govos-*/**/*") if file.is_file()
            and file.stat().st_size > 0]


def begin(output, *flags, before=()):
    """A run that has written some frames, and waits for more."""
    process = subprocess.Popen([*before, GOVOS, "segment", "-", "--preset", "fast", "-o", output,
                                *flags], stdin=subprocess.PIPE, stdout=subprocess.DEVNULL,
                               stderr=subprocess.PIPE,  # The tests may run under nohup.
                               preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL))
    process.stdin.write(HEADER + FRAME * 300)
    process.stdin.flush()
    wait_until(lambda: drafted(output.parent))
    return process


def interrupt(output, *flags, number=signal.SIGTERM):
    with begin(output, *flags) as process:
        process.send_signal(number)
        assert process.wait(60) == (-number if number == signal.SIGKILL else 128 + number)
        return process.stderr.read().decode()


def contents(result):
    files = sorted(result.iterdir()) if result.is_dir() else [result]
    return {file.name: file.read_bytes() for file in files}


def names(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT, signal.SIGHUP])
@pytest.mark.parametrize("name, part", [("out.jsonl", "out.partial.jsonl"), ("out", "out.partial")])
def test_a_part_never_replaces_a_whole_result(short, name, part, number, tmp_path):
    convert(short, tmp_path / name)
    whole = contents(tmp_path / name)
    assert part in interrupt(tmp_path / name, "--force", number=number)
    assert contents(tmp_path / name) == whole and names(tmp_path) == [name, part]


@pytest.mark.parametrize("name", ["out.jsonl", "out"])
def test_skip_existing_does_a_part_again_and_then_leaves_it(short, name, tmp_path):
    result = tmp_path / name
    interrupt(result)
    convert(short, result, "--skip-existing")
    whole = contents(result)
    if result.is_dir():
        assert pixels(result / "00000.png").shape == (1, 64, 96, 4)
    else:
        assert len(result.read_text().splitlines()) == 24
    convert(tmp_path / "absent.mp4", result, "--skip-existing")
    assert contents(result) == whole


def test_nohup_is_honoured(tmp_path):
    with begin(tmp_path / "out.jsonl", before=["nohup"]) as process:
        process.send_signal(signal.SIGHUP)
        process.communicate(FRAME * 10, timeout=60)
    assert process.returncode == 0
    assert len((tmp_path / "out.jsonl").read_text().splitlines()) == 310


@pytest.mark.parametrize("name", ["out.jsonl", "out"])
def test_the_next_run_clears_what_a_killed_one_left_and_nothing_else(short, name, tmp_path):
    interrupt(tmp_path / name, number=signal.SIGKILL)
    [left] = tmp_path.iterdir()
    lookalike = left.with_name(left.name[:-6] + "theirs")
    lookalike.mkdir()
    convert(short, tmp_path / "other.jsonl")
    assert left.exists()
    with open(left / "govos.lock", "r+") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # As a run that lives does.
        convert(short, tmp_path / name)
        assert left.exists()
    convert(short, tmp_path / name, "--skip-existing")
    assert names(tmp_path) == [lookalike.name, "other.jsonl", name]


def test_a_folder_that_exists_holds_its_own_draft(tmp_path):
    """So it may be a mount point, or lie in a folder that cannot be written."""
    (tmp_path / "out").mkdir()
    with begin(tmp_path / "out") as process:
        assert names(tmp_path) == ["out"]
        process.communicate(timeout=60)
    assert process.returncode == 0
    assert names(tmp_path / "out") == [f"{k:05}.png" for k in range(300)]


def test_a_volume_in_a_folder_that_is_read_only_takes_a_result(short, tmp_path):
    private = ["unshare", "--map-root-user", "--mount"]
    if run(*private, "mount", "-t", "tmpfs", "none", tmp_path, status=None).returncode != 0:
        pytest.skip("this user may not mount anything")
    script = ('mount -t tmpfs none "$1" && cd "$1" && mkdir out && mount -t tmpfs none out && '
              'mount -o remount,ro . && "$2" segment "$3" --preset fast -o out/ && ls -A out')
    assert len(run(*private, "sh", "-c", script, "sh", tmp_path, GOVOS, short).stdout.split()) == 24


@pytest.mark.parametrize("output", ["/proc/out.mkv", "/proc/self/", "absent/out.mkv"])
def test_what_cannot_be_written_is_refused_before_the_input_is_read(output, tmp_path):
    error = convert("unread.mp4", output, "--force", cwd=tmp_path, status=1).stderr
    assert "Cannot write" in error and "unread" not in error


def test_a_replaced_file_keeps_its_mode(short, tmp_path):
    for result, file in (("out.jsonl", "out.jsonl"), ("out", "out/00003.png")):
        convert(short, tmp_path / result)
        (tmp_path / file).chmod(0o600)
        convert(short, tmp_path / result, "--force")
        assert (tmp_path / file).stat().st_mode & 0o777 == 0o600


def test_a_count_that_cannot_be_written_is_an_error(clip, tmp_path):
    with open("/dev/full", "w") as full:
        done = subprocess.run([GOVOS, "segment", clip, "-o", tmp_path / "out.jsonl", "--count"],
                              stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1 and "--count: No space left" in done.stderr


def test_lines_wait_for_a_reader_that_stalls():
    """The input is then not read either."""
    with subprocess.Popen([GOVOS, "segment", "-", "--preset", "fast", "-o", "-", "--format=jsonl"],
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
        process.stdin.write(HEADER)
        os.set_blocking(process.stdin.fileno(), False)
        sent = 0
        while sent < 5000 and select.select([], [process.stdin], [], 2)[1]:
            sent += process.stdin.write(FRAME) == len(FRAME)
        assert sent < 5000
        process.stdin.close()
        assert json.loads(process.stdout.readlines()[-1])["frame"] == sent - 1
    assert process.returncode == 0


@pytest.mark.parametrize("flags, cause", [
    (["--select", "9,9", "--ignore", "0,0,5,5"], "--ignore and --select"),
    (["--set", "output=mask"], "output=mask"), (["--set", "govos.post-messages=false"], "messages"),
    (["--set", "govosoverlay.mode=flow"], "only an .mp4"),
    (["--select", ""], "--select"), (["--select", "@0.2"], "names no point"),
    (["--background", ""], "--background"), (["--sensitivity", ""], "--sensitivity"),
    (["--fps", "nan"], "--fps"), (["--fps", "30/0"], "--fps"), (["--timeout", "nan"], "--timeout")])
def test_a_flag_that_cannot_work_is_refused_by_name(short, flags, cause, tmp_path):
    done = convert(short, tmp_path / "out.jsonl", *flags, status=None)
    assert done.returncode in (1, 2) and cause in done.stderr and names(tmp_path) == []


def test_an_output_that_cannot_work_gets_its_true_cause(short):
    assert "device or a pipe" in convert(short, "/dev/null", status=1).stderr
    assert "--output: Its value is empty" in convert(short, "", status=2).stderr
    convert(short, "/dev/null", "--format", "jsonl")


def test_a_rate_may_be_a_fraction(tmp_path):
    convert(make(tmp_path / "in.h264", *PICTURES), tmp_path / "out.mov", "--fps", "30000/1001")
    assert times(tmp_path / "out.mov")[-1] == pytest.approx(23 * 1001 / 30000, abs=1e-5)


def test_a_choices_time_may_have_a_unit(clip, tmp_path):
    for name, time in (("a", "0.5"), ("b", "0.5s"), ("c", "0:00.5"), ("d", "0")):
        convert(clip, tmp_path / f"{name}.jsonl", "--select", f"5,5,30,30@{time}")
    a, b, c, d = ((tmp_path / f"{name}.jsonl").read_text() for name in "abcd")
    assert a == b == c != d


def test_a_background_may_be_a_colours_name(clip, tmp_path):
    convert(clip, tmp_path / "out.mp4", "--background", "red")
    assert abs(pixels(tmp_path / "out.mp4")[5, 2, 2, :3] - (255, 0, 0)).max() < 8
    assert "a colour's name" in convert(clip, tmp_path / "no.mp4", "--background", "redd",
                                        status=1).stderr
