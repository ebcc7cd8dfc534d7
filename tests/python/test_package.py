"""The Python package, built from a git URL, and installed outside the checkout."""
import os
import re
import shutil
import sys

import pytest
from conftest import GOVOS, ROOT, make_environment, run


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    if not (ROOT / ".git").exists():
        pytest.skip("not a git checkout")
    folder = tmp_path_factory.mktemp("python")
    run(sys.executable, "-m", "venv", folder / "builder")
    # So that ccache finds the objects of the core that the build has made.
    cached = {**os.environ, "TMPDIR": str(folder), "CCACHE_BASEDIR": str(folder)}
    run(folder / "builder/bin/pip", "wheel", "--no-deps", f"git+{ROOT.as_uri()}", cwd=folder,
        env=cached, timeout=1200)
    [wheel] = folder.glob("govos-*.whl")
    return make_environment(folder / "user", wheel, "pytest", "pillow", "opencv-python-headless",
                            "onnxruntime")


def test_the_uses_of_the_package(python, clip, pictures, street, tmp_path):
    shutil.copy(ROOT / "tests/python/uses.py", tmp_path)
    files = {"TEST_CLIP": clip, "TEST_PICTURES": pictures, "TEST_STREET": street,
             "TEST_COMMAND": GOVOS}
    run(python, "-m", "pytest", "-q", "uses.py", cwd=tmp_path, env={**os.environ, **files},
        timeout=900)


def test_the_manuals_examples_run(python, street, tmp_path):
    shutil.copy(street, tmp_path / "in.mp4")
    examples = [example for page in ("README.md", "docs/python.md")
                for example in re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.S)]
    assert len(examples) >= 3
    for example in examples:
        assert run(python, "-c", example, cwd=tmp_path).stdout != ""
