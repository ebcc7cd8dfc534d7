"""The networks that outline. The neck runs for each key frame, and the head for every frame."""
import torch
from torch import Tensor, nn
from torch.nn import functional

TOKENS = 768
# The channels of the neck: two kinds at stride 16, and one at stride 8.
COARSE, EMBEDDED, FINE = 48, 32, 16
HINTS = 3  # Motion, a mask and a box.


def layer(inputs: int, outputs: int, side: int = 3, stride: int = 1, gap: int = 1) -> nn.Module:
    return nn.Sequential(
        nn.Conv2d(inputs, outputs, side, stride, gap * (side // 2), gap, bias=False),
        nn.BatchNorm2d(outputs), nn.ReLU(inplace=True))


def enlarged(x: Tensor, factor: int = 2) -> Tensor:
    return functional.interpolate(x, scale_factor=factor, mode="bilinear")


def box_mean(x: Tensor, side: int) -> Tensor:
    return functional.avg_pool2d(x, side, 1, side // 2, count_include_pad=False)


class Neck(nn.Module):  # type: ignore[misc]
    """From the trunk's tokens to few features, which can be carried along the flow."""

    def __init__(self) -> None:
        super().__init__()
        self.narrow = layer(TOKENS, 112, 1)
        self.context = layer(112, 64)
        self.mix = nn.Conv2d(112 + 64, COARSE + EMBEDDED + 4 * FINE, 1)

    def forward(self, tokens: Tensor) -> tuple[Tensor, Tensor]:
        """Features at stride 16, of which channel 0 is the log-odds of a thing, and at stride 8."""
        x = self.narrow(tokens)
        x = self.mix(torch.cat([x, self.context(x)], 1))
        return x[:, :COARSE + EMBEDDED], functional.pixel_shuffle(x[:, COARSE + EMBEDDED:], 2)


class Head(nn.Module):  # type: ignore[misc]
    """From those features, the picture and the hints to the log-odds of the object at stride 2: the
    whole of each thing that has moved, or of each that a user has chosen."""

    def __init__(self) -> None:
        super().__init__()
        self.near = layer(COARSE + 16, 48)
        self.far = nn.Sequential(layer(48, 32, gap=2), layer(32, 48, gap=4))
        self.whole = nn.Conv2d(96, 48, 1)
        self.chosen = nn.Sequential(layer(48, 48), nn.Conv2d(48, 32 + 1, 1))
        self.stem4 = nn.Sequential(nn.Conv2d(3, 16, 4, 4, bias=False), nn.BatchNorm2d(16))
        self.stem8 = layer(16, 16, stride=2)
        self.side8 = nn.Conv2d(16 + FINE + HINTS, 32, 1)
        self.at8 = nn.Sequential(layer(32, 16), layer(16, 16), nn.Conv2d(16, 16, 1))
        self.colours = nn.Conv2d(16, 6, 1)
        self.side4 = nn.Conv2d(16 + 6, 16, 1)
        self.at4 = nn.Sequential(layer(16, 16), nn.Conv2d(16, 4, 1))

    @staticmethod
    def cues(thing: Tensor, embedding: Tensor, hints: Tensor) -> Tensor:
        """The hints of each cell, and of the cells whose embedding is like its own."""
        mean, peak = functional.avg_pool2d(hints, 2), functional.max_pool2d(hints[:, :1], 2)
        motion, mask, box = mean.split(1, 1)
        hinted = motion * motion * thing
        # Whether anything at all has been chosen decides which of the hints counts.
        choosing = (4 * (mask + box).amax((2, 3), True)).clamp(max=1).expand_as(thing)
        units = functional.normalize(embedding, dim=1).flatten(2)
        votes = torch.cat([motion, hinted, mask, box], 1).flatten(2)
        spread = votes @ (units.transpose(1, 2) @ units * 12).softmax(-1).transpose(1, 2)
        groups = torch.cat([hinted, (1 - peak) * thing, mask, (1 - mask - box) * thing],
                           1).flatten(2)
        centres = groups @ units.transpose(1, 2) / (groups.sum(2, True) + 0.05)
        alike = torch.cat([spread, centres @ units], 1).reshape(thing.shape[0], 8, *thing.shape[2:])
        return 2 * torch.cat([mean, peak, hinted, box_mean(hinted, 5), thing, choosing, alike], 1)

    @staticmethod
    def leaning(colours: Tensor, inside: Tensor) -> Tensor:
        """How much nearer each colour is to the object's nearby than to the background's.
        `inside` has half their size."""
        small = functional.avg_pool2d(colours, 2)
        inner, outer = (
            box_mean(functional.avg_pool2d(torch.cat([side, side * small], 1), 2), 3)
            for side in (inside ** 2, (1 - inside) ** 2))
        inner, outer = (x[:, 1:] / (x[:, :1] + 0.01) for x in (inner, outer))
        gap, middle = enlarged(torch.cat([inner - outer, (inner + outer) / 2], 1), 4).chunk(2, 1)
        return ((colours - middle) * gap).tanh()

    def forward(self, coarse: Tensor, fine: Tensor, picture: Tensor,
                hints: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """The object at stride 2, and for the loss alone at strides 8 and 16."""
        cues = self.cues(coarse[:, :1].sigmoid(), coarse[:, COARSE:], hints)
        near = self.near(torch.cat([coarse[:, :COARSE].relu(), cues], 1))
        far = self.far(near)
        whole = self.whole(torch.cat([far.mean((2, 3), True), near.amax((2, 3), True)], 1))
        x = self.chosen(near + far + whole)
        odds16 = x[:, :1]
        x = enlarged(x)
        at4 = self.stem4(picture)
        side = self.side8(torch.cat([self.stem8(at4.relu()), fine, 2 * hints], 1))
        at8 = self.at8((x[:, 1:] + side).relu())
        odds8 = x[:, :1] + at8[:, :1]
        side = self.side4(torch.cat([at4, self.leaning(self.colours(at4), odds8.sigmoid())], 1))
        detail = functional.pixel_shuffle(self.at4((enlarged(at8) + side).relu()), 2)
        return enlarged(odds8, 4) + detail, odds8, odds16
