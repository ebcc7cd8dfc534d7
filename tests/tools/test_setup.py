"""The scripts that fetch the networks, the manual page and the shell's completion."""
import os
import platform
import re
import shutil
from pathlib import Path

import pytest
from conftest import BUILD, GOVOS, ROOT, run

CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "govos"


def offline(folder):
    """A machine with an empty cache, no package index, and apt sources that are not Debian's."""
    (folder / "sources.list").write_text("deb mirror+file:/nowhere/mirrors.txt noble main\n")
    (folder / "apt.conf").write_text(f'Dir::Etc::SourceList "{folder}/sources.list";\n'
                                     'Dir::Etc::SourceParts "-";\n')
    return {**os.environ, "XDG_CACHE_HOME": str(folder / "cache"), "PIP_NO_INDEX": "1",
            "PIP_FIND_LINKS": "", "HF_HUB_OFFLINE": "1", "APT_CONFIG": str(folder / "apt.conf")}


def test_a_named_folder_serves_an_offline_machine_and_nothing_is_deleted(tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/thesis.txt").write_text("kept")
    run(ROOT / "tools/fetch.sh", "--from", CACHE, platform.machine(), tmp_path / "mine",
        env=offline(tmp_path))
    assert (tmp_path / "mine/thesis.txt").read_text() == "kept"
    trunk = (BUILD / "models/dinov2.onnx").read_bytes()
    assert (tmp_path / "mine/dinov2.onnx").read_bytes() == trunk


def test_run_script_ends_with_why_the_networks_are_missing_and_tries_again(tmp_path):
    # The build itself is stood in for, since only what is said around it matters here.
    for name in ("tools", "models"):
        shutil.copytree(ROOT / name, tmp_path / name)
    (tmp_path / "build/tools").mkdir(parents=True)
    for name in ("meson", "ninja", "govos"):
        (tmp_path / "build/tools" / name).symlink_to("/bin/true")
    own = {**offline(tmp_path), "PATH": f"{tmp_path / 'build/tools'}:{os.environ['PATH']}"}
    last = "\n".join(run(tmp_path / "tools/run.sh", env=own).stderr.splitlines()[-5:])
    assert all(words in last for words in ("could not be fetched",
                                           "Cannot download model.safetensors",
                                           "GOVOS_FETCH_FROM"))
    again = run(tmp_path / "tools/run.sh", env={**own, "GOVOS_FETCH_FROM": str(CACHE)})
    assert "could not" not in again.stderr and (tmp_path / "build-downloads/dinov2.onnx").exists()


@pytest.mark.parametrize("command", ["segment", "scan", "eval", "demo"])
def test_the_manual_page_has_every_flag(command):
    result = run("man", "--warnings", "-l", BUILD / "tools/govos.1",
                 env={**os.environ, "LC_ALL": "C"})
    flags = re.findall(r"^  (?:-\w,)?(--[\w-]+)", run(GOVOS, command, "--help").stdout, re.M)
    assert result.stderr == "" and flags and all(flag in result.stdout for flag in flags)


@pytest.mark.parametrize("words, offered", [
    (["se"], ["segment"]), (["segment", "--ca"], ["--ca-file"]), (["demo", "--fo"], ["--force"]),
    (["eval", "--preset", ""], ["fast", "balanced", "quality", "best"]),
    (["segment", "in"], [])])
def test_bash_completes_commands_flags_and_values(words, offered):
    script = ('source "$1"; COMP_WORDS=("${@:2}"); COMP_CWORD=$(($# - 2)); _govos "$2"; '
              'echo "${COMPREPLY[@]}"')
    result = run("bash", "-c", script, "bash", ROOT / "command/completion.bash", GOVOS, *words)
    assert result.stdout.split() == offered


def test_a_toolkit_that_cannot_compile_means_a_build_without_cuda(tmp_path):
    nvcc = tmp_path / "nvcc"
    nvcc.write_text("#!/bin/sh\n"
                    "[ $1 = --version ] && echo 'Copyright 2005-2022, V11.8.89' && exit\n"
                    "echo \"nvcc fatal : Value 'c++20' is not defined\" >&2\nexit 1\n")
    nvcc.chmod(0o755)
    own = {**os.environ, "PATH": f"{tmp_path}:{os.environ['PATH']}"}
    setup = ["meson", "setup", "-Dplugin=disabled", "-Dtests=disabled"]
    said = run(*setup, tmp_path / "auto", ROOT, env=own).stdout
    assert said.count("CUDA 12 or newer") == 1 and re.search("CUDA back end *: NO", said)
    assert "c++20" in run(*setup, "-Dcuda=enabled", tmp_path / "on", ROOT, env=own, status=1).stdout
