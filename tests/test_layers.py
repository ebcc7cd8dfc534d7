"""Dependencies point one way, as docs/architecture.md says."""
import re

from conftest import ROOT

LAYERS = ["govos", "image", "flow", "frame", "inference", "appearance", "evidence", "graph",
          "backends", "identity", "output"]


def test_no_folder_of_core_includes_a_later_one():
    uses = [(file, folder) for file in (ROOT / "core").glob("*/*.*")
            for folder in re.findall(r'^#include "(\w+)/', file.read_text(), re.M)]
    assert len(uses) > 50
    assert [(file, folder) for file, folder in uses
            if LAYERS.index(folder) > LAYERS.index(file.parent.name)] == []
    assert [file for file, folder in uses
            if folder == "graph" and file.parent.name == "output"] == []
