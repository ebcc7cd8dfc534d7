"""The classes of things, and which of them each training photo shows, and where."""
import json
from pathlib import Path
from typing import NamedTuple

# The classifier's channels. The first four are in the order of the core's ObjectClass.
CLASSES = ("other", "person", "animal", "vehicle", "scenery")
FILE = "classes.json"


class Labels(NamedTuple):
    """A pixel is one of these classes, but nothing says which."""
    own: list[str]  # Within the photo's mask.
    around: list[str]
    # Where the mask is of several things of one class: the left, top, right and bottom of each.
    boxes: list[list[float]] = []

    @property
    def rigid(self) -> bool:
        return self.own == ["vehicle"]


def read_labels(cache: Path) -> dict[str, Labels]:
    """By the name of a photo or a clip. What has no name is drawn, or is empty scenery."""
    stored = json.loads((cache / FILE).read_text())
    return {"": Labels(["other"], ["scenery"])} | {name: Labels(*x) for name, x in stored.items()}
