"""What values need from the layers above them."""

from collections.abc import Callable
from typing import Any, Protocol

from ratslite.base.array_types import Array, Floats
from ratslite.values.series import Series


class SeriesStore(Protocol):
    """The workspace, which gives out the numbers of series and equations."""

    equations: dict[int, Any]

    def new_series(self, label: str) -> Series: ...
    def as_series(self, value: Any) -> Series: ...


class Frml(Protocol):
    """A compiled formula of the entry."""

    dependent: Series | None

    @property
    def at(self) -> Callable[[int], Any]: ...
    def values(self, low: int, high: int) -> Floats: ...
    def is_true(self, low: int, high: int) -> Array: ...
    def missing_part(self, entry: int) -> tuple[str, bool]: ...
