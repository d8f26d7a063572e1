"""A GARCH likelihood to hand to `optimize.maximize`. GARCH itself uses the fuller GarchModel."""

from dataclasses import dataclass

from ratslite.base.array_types import Floats
from ratslite.base.lazy import lazy
from ratslite.stats.garch.model import GarchModel


@dataclass(frozen=True, eq=False)
class Garch:
    """Its parameters are the free ones: those that integration fixes are left out."""

    y: Floats
    x: Floats  # the mean's regressors
    z: Floats  # the variance's
    p: int
    q: int
    asymmetric: bool = False
    exponential: bool = False
    in_mean: bool = False
    distribution: str = "normal"
    shape: float | None = None
    integrated: str = "none"

    @lazy
    def _model(self) -> GarchModel:
        return GarchModel(
            *(self.y, self.x, self.z, self.p, self.q, self.asymmetric, self.exponential),
            variance_lags=(0,) if self.in_mean else (),
            distribution=self.distribution,
            shape=self.shape,
            integrated=self.integrated,
        )

    def labels(self, name: str) -> list[str]:
        return self._model.free_labels(name)

    def start(self) -> Floats:
        return self._model.guesses()[0][self._model.is_free]

    def filtered(self, parameters: Floats) -> tuple[Floats, Floats]:
        """The residuals and their variances."""
        return self._model.filtered(self._model.expanded(parameters))

    def terms(self, parameters: Floats) -> Floats:
        """The log likelihood of each row."""
        return self._model.terms(self._model.expanded(parameters))
