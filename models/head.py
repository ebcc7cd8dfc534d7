"""The head: from the trunk's features and a hint of what has moved, to two maps of log-odds."""
import torch
from torch import Tensor, nn
from torch.nn import functional

CHANNELS = (24, 40, 112, 192)  # Of the trunk's features, at strides 4, 8, 16 and 32.


def layer(inputs: int, outputs: int, side: int = 3, gap: int = 1) -> nn.Module:
    return nn.Sequential(
        nn.Conv2d(inputs, outputs, side, padding=gap * (side // 2), dilation=gap, bias=False),
        nn.BatchNorm2d(outputs), nn.ReLU(inplace=True))


def doubled(x: Tensor) -> Tensor:
    return functional.interpolate(x, scale_factor=2, mode="bilinear")


def likeness(embedding: Tensor, weight: Tensor) -> Tensor:
    """How near each cell is to the weighted mean of all."""
    mean = (embedding * weight).sum((2, 3), True) / (weight.sum((2, 3), True) + 0.05)
    return (embedding * mean).sum(1, True)


class Head(nn.Module):  # type: ignore[misc]
    """Map 0 is "the whole of a thing that moved", and map 1 "any thing". Both have stride 4."""

    def __init__(self) -> None:
        super().__init__()
        self.tap4, self.tap8, self.tap16, self.tap32 = (
            layer(inputs, outputs, 1) for inputs, outputs in zip(CHANNELS, (16, 32, 64, 64)))
        self.context = layer(64, 64)
        self.things = layer(64, 56)
        self.thing = nn.Conv2d(56, 1, 1)
        self.embed = nn.Conv2d(56, 16, 1)
        self.near = layer(56 + 8, 48)
        self.far = nn.Sequential(layer(48, 48), layer(48, 48, gap=2))
        self.whole = nn.Conv2d(48, 48, 1)
        self.chosen = nn.Sequential(layer(48, 48), nn.Conv2d(48, 32, 1))
        self.hint8 = nn.Conv2d(1, 32, 1)
        self.at8 = nn.Sequential(layer(32, 16), layer(16, 16), nn.Conv2d(16, 16 + 2, 1))
        self.at4 = nn.Sequential(layer(16, 8), nn.Conv2d(8, 2, 1))

    def forward(self, at4: Tensor, at8: Tensor, at16: Tensor, at32: Tensor,
                hint: Tensor) -> tuple[Tensor, Tensor]:
        """`hint` has stride 8. The second result, a coarse map 1, is only for the loss."""
        at16, at32 = (functional.dropout2d(x, 0.1, self.training) for x in (at16, at32))
        seen = self.things(self.tap16(at16) + doubled(self.context(self.tap32(at32))))
        coarse = self.thing(seen)
        thing = coarse.sigmoid()
        embedding = functional.normalize(self.embed(seen), dim=1)
        mean, peak = functional.avg_pool2d(hint, 2), functional.max_pool2d(hint, 2)
        hinted = mean * mean * thing
        around = functional.avg_pool2d(hinted, 5, 1, 2)
        cues = [mean, peak, hinted, around, thing, likeness(embedding, hinted),
                likeness(embedding, (1 - peak) * thing), likeness(embedding, 1 - thing)]
        near = self.near(torch.cat([seen, *(2 * cue for cue in cues)], 1))
        far = self.far(functional.max_pool2d(near, 2))
        x = self.chosen(near + doubled(far + self.whole(far.mean((2, 3), True))))
        x = doubled(self.at8(torch.relu(doubled(x) + self.tap8(at8) + self.hint8(hint))))
        return x[:, :2] + self.at4(torch.relu(x[:, 2:] + self.tap4(at4))), coarse
