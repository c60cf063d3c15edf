"""A family with its parameters, as charts, policies and systems use it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from awaria.stats.lifetimes.families import BY_NAME
from awaria.stats.lifetimes.family import Array, Family


@dataclass(frozen=True)
class Distribution:
    """One fitted law, with methods named as in SciPy."""

    family: Family
    parameters: Array

    @np.errstate(all="ignore")
    def sf(self, t: ArrayLike) -> Array:
        return np.exp(self.family.logsf(np.asarray(t, float), self.parameters))

    @np.errstate(all="ignore")
    def cdf(self, t: ArrayLike) -> Array:
        return self.family.cdf(np.asarray(t, float), self.parameters)

    @np.errstate(all="ignore")
    def pdf(self, t: ArrayLike) -> Array:
        t = np.asarray(t, float)
        density = np.exp(
            self.family.logpdf(np.where(t == 0, np.finfo(float).tiny ** 0.5, t), self.parameters)
        )
        return np.where((t < 0) & (self.cdf(t) == 0), 0.0, density)

    @np.errstate(all="ignore")
    def ppf(self, q: ArrayLike) -> Array:
        return self.family.ppf(np.asarray(q, float), self.parameters)

    @np.errstate(all="ignore")
    def mean(self) -> float:
        return float(self.family.mean(self.parameters))


def distribution(
    family: str,
    shape: float | None = None,
    scale: float | None = None,
    location: float | None = None,
    rate: float | None = None,
) -> Distribution:
    """The law in one row of a table of fits. Parameters that the family does not have are ignored."""
    given = {"shape": shape, "scale": scale, "location": location, "rate": rate}
    return Distribution(
        BY_NAME[family], np.array([given[name] for name in BY_NAME[family].parameters], float)
    )
