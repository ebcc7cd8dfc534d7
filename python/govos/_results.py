"""What users are given for each frame."""
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import numpy.typing as npt

Pixels = npt.NDArray[np.uint8]


@dataclass(frozen=True)
class Object:
    id: int
    """From 1, and never used again."""
    label: int
    """Its value in Frame.labels."""
    class_name: str
    """person, animal, vehicle or other."""
    box: tuple[int, int, int, int]
    """X, Y, width and height."""
    area: int
    confidence: float
    velocity: tuple[float, float]
    """Pixels a frame."""


@dataclass(frozen=True)
class Crossing:
    line: str
    id: int
    direction: str
    """left, right, up or down."""


@dataclass(eq=False)
class Frame:
    index: int
    time: float
    """Seconds from the start."""
    mask: Pixels = field(repr=False)
    """Height x width. It is soft, and above 127 is an object."""
    labels: Pixels = field(repr=False)
    """Height x width, with each object's label, and 0 elsewhere."""
    confidence: float
    objects: list[Object]
    crossings: list[Crossing]
    _read_image: Callable[[], Pixels] = field(repr=False)

    @cached_property
    def image(self) -> Pixels:
        """A file's picture as height x width x RGB, or a copy of the one that was pushed."""
        return self._read_image()

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "image": self.image, "_read_image": None}
