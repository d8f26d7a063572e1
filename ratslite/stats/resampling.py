"""Ranks and bootstrap draws."""

import numpy as np

from ratslite.base.array_types import Array, Floats
from ratslite.errors import EstimationError


def average_ranks(values: Floats) -> Floats:
    ordered = np.sort(values)
    ranks = (np.searchsorted(ordered, values) + np.searchsorted(ordered, values, "right") + 1) / 2
    return np.where(np.isnan(values), np.nan, ranks)


def resampled(
    random: "np.random.Generator", count: int, size: int, replace: bool, block: float, method: str
) -> Array:
    """`count` positions from 0 to size - 1, in blocks of consecutive ones."""
    if count < 1 or not 1 <= block <= size:
        raise EstimationError(f"{count} entries cannot be drawn from {size} in blocks of {block:g}")
    if not replace:
        if count > size or block > 1:
            raise EstimationError(
                f"without replacement, {count} entries cannot be drawn from {size}, nor in blocks"
            )
        return random.permutation(size)[:count]
    if method == "stationary":
        return _stationary(random, count, size, block)
    if block == 1:
        return random.integers(size, size=count)
    positions = np.arange(count)
    if block != int(block):
        raise EstimationError("BLOCK must be a whole number, except for METHOD=STATIONARY")
    block = int(block)
    choices = {"overlap": size - block + 1, "nooverlap": size // block, "circular": size}[method]
    starts = random.integers(choices, size=-(-count // block)) * (
        block if method == "nooverlap" else 1
    )
    return (starts[positions // block] + positions % block) % size


def _stationary(random: "np.random.Generator", count: int, size: int, block: float) -> Array:
    """A block ends by chance, or at the last position: as in RATS, it does not wrap round."""
    opens = random.random(count) < 1 / block
    starts = random.integers(size, size=count)
    drawn, position = [], size
    for is_opening, start in zip(opens.tolist(), starts.tolist(), strict=True):
        position = start if is_opening or position >= size - 1 else position + 1
        drawn.append(position)
    return np.array(drawn)
