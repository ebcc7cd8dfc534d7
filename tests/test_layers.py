"""Dependencies point one way, as docs/architecture.md says."""
import re

from conftest import ROOT

LAYERS = ["govos", *re.findall(r"^\| `core/(\w+)` \|", (ROOT / "docs/architecture.md").read_text(),
                               re.M)]


def test_no_folder_of_core_includes_a_later_one():
    uses = [(file, folder) for file in (ROOT / "core").glob("*/*.*")
            for folder in re.findall(r'^#include "(\w+)/', file.read_text(), re.M)]
    assert len(uses) > 50
    assert [(file, folder) for file, folder in uses
            if LAYERS.index(folder) > LAYERS.index(file.parent.name)] == []
    assert [file for file, folder in uses
            if folder == "graph" and file.parent.name == "output"] == []


def test_only_the_engine_includes_its_header_and_no_source_lies_loose():
    assert {file.parent.name for file in (ROOT / "core").glob("*/*.*")
            if "govos/engine.h" in file.read_text()} == {"engine"}
    assert [file for file in (ROOT / "core").iterdir() if file.suffix in (".h", ".cpp")] == []
