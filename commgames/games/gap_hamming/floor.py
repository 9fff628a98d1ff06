"""The one-way floor of `gap-hamming` on `noisy`. docs/proofs.md has the proof."""

import math

from commgames.games.fano import fano_bits


def noisy_bits(n: int, near: int, noise: float, delta: float) -> float:
    """Each bit is flipped with probability `noise`, given that at most `near` of them are."""
    return least_mean_length(least_entropy(n, near, noise, delta))


def least_entropy(n: int, near: int, noise: float, delta: float) -> float:
    """Of Alice's message. Only a share (1 − 2·noise)² of what it says about x is about y."""
    from scipy.special import betainc

    outside = float(betainc(near + 1, n - near, noise))  # the chance of more than `near` flips
    return fano_bits(1, 2, outside + (1 - outside) * delta) / (1 - 2 * noise) ** 2


def least_mean_length(entropy: float) -> float:
    """Of a bit string with this entropy, even if it may begin another."""
    low, high = 0.0, entropy
    for _ in range(60 * (entropy > 0)):
        mean = (low + high) / 2
        # The bits, and then the most that a length with this mean can say: it is geometric.
        most = mean + math.log2(1 + mean) + mean * math.log2(1 + 1 / mean)
        low, high = (mean, high) if most < entropy else (low, mean)
    return low
