"""The options that ask for robust standard errors."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.base.lazy import lazy
from ratslite.commands.declaration import Vector
from ratslite.compiler.formulas import Formula
from ratslite.errors import EstimationError, RatsError
from ratslite.results import Sample
from ratslite.stats.covariance import Robust

Window = Literal["neweywest", "bartlett", "damped", "parzen", "quadratic", "flat", "panel", "white"]


@dataclass(frozen=True)
class RobustOptions:
    robusterrors: bool = False
    hc: int | None = None
    lags: float = 0.0
    lwindow: Window | None = None
    damp: float = 0.0
    lwform: Vector | None = None
    cluster: Formula | None = None
    prewhiten: bool = False

    @lazy
    def wanted(self) -> bool:
        asked = self.robusterrors or self.lags or self.lwindow or self.cluster or self.prewhiten
        return bool(asked) or self.hc is not None or self.lwform is not None

    def on(self, sample: Sample) -> Robust:
        """The covariance that these options ask for, over the sample's rows."""
        hc, clusters = self.hc or 0, None
        if hc not in (0, 1, 2, 3) or self.lags < 0 or self.lags != self.lags:
            raise RatsError("HC is 0, 1, 2 or 3, and LAGS cannot be negative")
        if self.cluster is not None:
            clusters = values_on(self.cluster, sample)
            if missing := int(np.isnan(clusters).sum()):
                raise EstimationError(f"CLUSTER is NA in {missing} of the {len(clusters)} rows")
        elif self.lwindow == "panel":
            clusters = (sample.entries - 1.0) // sample.calendar.panel_entry(2, 0)
        lags = 0.0 if self.lwindow == "white" else self.lags
        serial = lags > 0 or self.lwform is not None
        if serial and (self.cluster is not None or hc > 1):
            raise RatsError("LAGS does not go with CLUSTER, nor with HC=2 or 3: give one")
        if self.prewhiten and (clusters is not None or not serial):
            raise RatsError("PREWHITEN needs LAGS", "write: lags=4,lwindow=neweywest,prewhiten")
        window = self.lwindow or ("damped" if self.damp else "flat")
        if window == "neweywest" or (window == "damped" and self.damp == 1):
            window = "bartlett"
        weights = self.lwform
        if weights is not None:
            if len(weights) % 2 == 0 or not np.allclose(weights, weights[::-1]):
                raise RatsError("LWFORM needs symmetric weights for the lags from -L to L")
            weights = weights[len(weights) // 2 :]
        times = sample.times if serial else None
        return Robust(hc, lags, window, self.damp, weights, clusters, times, self.prewhiten)

    def if_wanted(self, sample: Sample) -> Robust | None:
        return self.on(sample) if self.wanted else None


def values_on(formula: Formula, sample: Sample) -> Floats:
    entries = sample.entries
    return formula.values(int(entries[0]), int(entries[-1]))[entries - entries[0]]
