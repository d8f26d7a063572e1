"""Names for the array types that every layer passes around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.int64]
Array = NDArray[Any]
FLOAT = np.dtype(float)  # hot paths test for it with `is`
