"""Muon (Jordan et al., 2024): momentum whose steps are made orthogonal, layer by layer."""
import torch
from torch import Tensor

MOMENTUM = 0.95
DECAY = 0.05


def orthogonal(matrix: Tensor) -> Tensor:
    """The same singular vectors, with all singular values near 1."""
    if matrix.shape[0] > matrix.shape[1]:
        return orthogonal(matrix.T).T
    x = matrix / (matrix.norm() + 1e-12)
    for _ in range(5):  # Newton-Schulz, with the authors' coefficients.
        square = x @ x.T
        x = 3.4445 * x + (2.0315 * square @ square - 4.775 * square) @ x
    return x


class Muon:
    def __init__(self, kernels: list[Tensor]) -> None:
        self.kernels = kernels
        self.momenta = [torch.zeros_like(kernel) for kernel in kernels]

    def step(self, rate: float) -> None:
        """Steps are scaled to be as long as AdamW's at the same rate."""
        for kernel, momentum in zip(self.kernels, self.momenta):
            momentum.lerp_(kernel.grad, 1 - MOMENTUM)
            way = orthogonal(kernel.grad.lerp(momentum, MOMENTUM).flatten(1))
            kernel.data.mul_(1 - rate * DECAY)
            kernel.data.sub_(way.reshape(kernel.shape), alpha=0.2 * rate * max(way.shape) ** 0.5)
