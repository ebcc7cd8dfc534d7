"""The main job, outside the checkout: from a clone by a git URL, and from that clone's package."""
import os
import re
import shutil
from pathlib import Path

import pytest
from conftest import BUILD, FRAMES, ROOT, decode, run

CLEAN = {name: value for name, value in os.environ.items() if not name.startswith("GST_")}

CORE_CLIENT = """
#include <govos/engine.h>
#include <govos/flow.h>
int main() {
  govos::FlowEstimator flow;
  govos::Engine engine;
  static std::uint8_t pixels[64 * 64], mask[64 * 64];
  govos::Frame frame;
  frame.picture.components[0] = {pixels, 64};
  frame.picture.region = {0, 0, 64, 64};
  engine.push(frame);
  engine.drain();
  if (engine.pull(frame, {mask, 64, {64, 64}}).area != 0) return 1;
  try { engine.push({}); } catch (const govos::Error&) { return 0; }
  return 1;
}
"""


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    if not (ROOT / ".git").exists():
        pytest.skip("not a git checkout")
    folder = tmp_path_factory.mktemp("clone") / "go vos"
    run("git", "clone", "-q", ROOT.as_uri(), folder)
    return folder


@pytest.fixture(scope="module")
def package(clone):
    return run(clone / "tools/make-deb.sh", env=CLEAN, timeout=1200).stdout.strip()


@pytest.fixture(scope="module")
def installed(clone, package):
    """The package's files, and an environment in which they are the only govos."""
    assert "libopencv-core" in run("dpkg-deb", "--field", package, "Depends").stdout
    prefix = clone.with_name("root")
    run("dpkg-deb", "--extract", package, prefix)
    shutil.rmtree(clone / "build-deb/debian")
    shutil.rmtree(clone / "build-deb/models")
    libraries = next(prefix.glob("usr/lib/*/libgovos.so")).parent
    return prefix, {**CLEAN, "GST_PLUGIN_PATH": str(libraries / "gstreamer-1.0"),
                    "GST_REGISTRY": str(prefix / "registry"), "LD_LIBRARY_PATH": str(libraries),
                    "PKG_CONFIG_PATH": str(libraries / "pkgconfig")}


def test_run_script_works_from_a_clone(clone, clip, tmp_path):
    shutil.copy(clip, tmp_path / "my clip!.mp4")
    result = run(clone / "tools/run.sh", "my clip!.mp4", cwd=tmp_path, env=CLEAN, timeout=900)
    assert len(decode(Path(result.stdout.strip()))) == FRAMES
    result = run(clone / "tools/run.sh", env=CLEAN)
    assert len(decode(Path(result.stdout.strip()), size=(854, 480))) == 96


def test_the_packages_command_and_headers_work(installed, clip, soft_masks, tmp_path):
    prefix, environment = installed
    run(prefix / "usr/bin/govos", "segment", clip, "-o", tmp_path / "out.mkv", env=environment)
    assert (decode(tmp_path / "out.mkv")[..., 3] == soft_masks).all()

    flags = run("pkg-config", "--cflags", "--libs", "govos", "gstreamer-app-1.0",
                env=environment).stdout.split()
    flags += [f"-I{prefix}/usr/include", f"-L{environment['LD_LIBRARY_PATH']}"]
    run("cc", ROOT / "examples/print_boxes.c", "-o", tmp_path / "example", *flags)
    assert len(run(tmp_path / "example", clip, env=environment).stdout.splitlines()) == FRAMES
    run("c++", "-std=c++20", "-xc++", "-", "-o", tmp_path / "client", *flags, input=CORE_CLIENT)
    run(tmp_path / "client", env=environment)


def test_the_package_names_each_licence_and_lintian_finds_no_error(package, installed):
    docs = installed[0] / "usr/share/doc/govos"
    text = (docs / "copyright").read_text()
    parts = [file.name for file in installed[0].glob("usr/lib/*/govos/*")]
    assert len(parts) == 8 and all(name in text for name in parts)
    assert all((docs / name).exists() for name in re.findall(r"models/[\w.]+\w", text))
    assert ("NVIDIA" in text) == (BUILD / "cuda/device_backend.o").exists()
    assert (installed[0] / "usr/share/man/man1/govos.1.gz").exists()
    assert (installed[0] / "usr/share/bash-completion/completions/govos").exists()
    run("lintian", "--allow-root", "--fail-on", "error", package)


def test_sam_is_a_package_of_its_own(clone, installed, clip, tmp_path):
    prefix, environment = installed
    shutil.copytree(prefix, tmp_path / "root", symlinks=True)
    command = [tmp_path / "root/usr/bin/govos", "segment", clip, "--preset", "best", "--end", "0.3",
               "-o", tmp_path / "out.jsonl"]
    assert "govos-sam2" in run(*command, env=environment, status=1).stderr
    weights = run(clone / "tools/make-deb.sh", "--sam2", env=CLEAN).stdout.strip()
    run("dpkg-deb", "--extract", weights, tmp_path / "root")
    run(*command, env=environment)


def test_a_program_that_was_compiled_against_the_first_release_runs(clone, installed, tmp_path):
    for header in ("engine", "flow", "settings", "types"):
        old = run("git", "show", f"7388e74:core/include/govos/{header}.h", cwd=clone, status=None)
        if old.returncode != 0:
            pytest.skip("the clone is too shallow")
        (tmp_path / "govos").mkdir(exist_ok=True)
        (tmp_path / f"govos/{header}.h").write_text(old.stdout)
    environment = installed[1]
    run("c++", "-std=c++20", f"-I{tmp_path}", "-xc++", "-", "-o", tmp_path / "client",
        f"-L{environment['LD_LIBRARY_PATH']}", "-l:libgovos.so.0", input=CORE_CLIENT)
    run(tmp_path / "client", env=environment)


@pytest.mark.parametrize("library, public", [
    ("gst/libgstgovos.so", r"gst_plugin_govos_\w+"),
    ("core/libgovos.so",
     r"govos::(Engine|FlowEstimator|ExtraSettings|Report)::[^:]+(:cxx11\])?\(.*|"
     r".* for govos::Error")])
def test_only_public_symbols_are_exported(library, public):
    symbols = run("nm", "-DCj", "--defined-only", BUILD / library).stdout.splitlines()
    assert symbols and [name for name in symbols if not re.fullmatch(public, name)] == []


def test_only_needed_libraries_are_linked():
    def needed(file):
        return re.findall(r"NEEDED +lib(opencv_\w+|cu\w+)", run("objdump", "-p", file).stdout)
    assert needed(BUILD / "gst/libgstgovos.so") == []
    assert "libav" not in run("objdump", "-p", BUILD / "gst/libgstgovos.so").stdout
    assert sorted(needed(BUILD / "tools/govos")) == ["opencv_core", "opencv_imgproc"]


def test_cuda_without_a_device_is_an_error_that_names_it(clip, tmp_path):
    result = run("gst-launch-1.0", "videotestsrc", "num-buffers=2", "!", "govosflow", "!", "govos",
                 "backend=cuda", "!", "fakesink", status=None,
                 env={**os.environ, "CUDA_VISIBLE_DEVICES": ""})
    assert result.returncode != 0 and "CUDA" in result.stderr
