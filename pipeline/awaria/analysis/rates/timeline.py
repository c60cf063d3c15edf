"""The model's time, in years from the end of the period: its bins, the bins ahead, and its coarser steps."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from awaria.analysis.observation.period import Period
from awaria.stats.counts.laws import Floats
from awaria.stats.rates.season import SEASON_YEARS
from awaria.stats.rates.sums import Codes, sums
from awaria.warehouse.session import Session

_YEAR = pd.Timedelta(days=365)
_OFFSETS = {"day": "D", "week": "7D", "month": "MS", "quarter": "3MS", "year": "12MS"}
_FINE_STEPS, _MOST_STEPS = 8, 20


@dataclass(frozen=True)
class Timeline:
    period: Period
    starts: pd.DatetimeIndex
    """Of the `past` bins, of what the period leaves of the last of them, and of the bins ahead."""
    past: int
    edges: Floats
    month: Codes
    """Of each bin's middle, from 0."""
    steps: Floats
    """The edges of the years, or in a short log the quarters, in which the level is taken as constant."""

    @property
    def horizon(self) -> pd.Timestamp:
        return pd.Timestamp(self.period.end) + self.edges[-1] * _YEAR

    @property
    def past_steps(self) -> int:
        return int(self.steps.searchsorted(0))

    @property
    def step_years(self) -> Floats:
        return np.diff(self.steps)

    def bin_of(self, times: Floats) -> Codes:
        return np.clip(self.edges.searchsorted(times, "right") - 1, 0, len(self.month) - 1)

    def shares(self, start: float, stop: float) -> Floats:
        """How much of each bin lies between two times."""
        return np.diff(np.clip(self.edges, start, stop)) / np.maximum(np.diff(self.edges), 1e-12)

    def integrate(self, row: Codes, rows: int, start: Floats, stop: Floats, rate: Floats) -> Floats:
        """A rows × bins table of the totals of rates that each run from a start to a stop."""
        bins = len(self.month)

        def by_bin(bin_: Codes, values: Floats) -> Floats:
            return sums(row * bins + bin_, values, rows * bins).reshape(rows, bins)

        first, last, ones = self.bin_of(start), self.bin_of(stop - 1e-12), np.ones(len(row))
        table = (by_bin(first, rate) - by_bin(last, rate)).cumsum(axis=1) * np.diff(self.edges)
        table += by_bin(last, rate * (stop - self.edges[last])) - by_bin(
            first, rate * (start - self.edges[first])
        )
        # Sums that should cancel leave a trace, so the bins with nothing running are found by counting.
        ended = by_bin(last, ones)
        running = (by_bin(first, ones) - ended).cumsum(axis=1) + ended
        return np.where(running > 0, np.maximum(table, 0), 0)


def timeline(session: Session, period: Period, years_ahead: float) -> Timeline:
    """The bins reach a whole year past the last one, or `years_ahead` past the period if that is further."""
    calendar, end = session.frame("from calendar order by bin"), pd.Timestamp(period.end)
    count = max(period.bins_a_year, math.ceil(years_ahead / period.bin_years)) + 2
    ahead = pd.date_range(calendar["bin_end"].iloc[-1], periods=count, freq=_OFFSETS[period.bin])
    moments = pd.DatetimeIndex([*calendar["bin_start"], end, *ahead])
    edges = ((moments - end) / _YEAR).to_numpy()
    span = (end - pd.Timestamp(period.first)) / _YEAR
    step = 1.0 if span >= SEASON_YEARS else 0.25 / 2 ** max(0, math.ceil(np.log2(0.75 / span)))
    # The distant past takes longer steps, which saves time and loses little.
    whole = max(1, round(span / step))
    coarse = max(3, math.ceil((whole - _FINE_STEPS) / (_MOST_STEPS - _FINE_STEPS)))
    before = step * np.r_[1 : min(whole, _FINE_STEPS), _FINE_STEPS:whole:coarse][::-1]
    after = [0, step, *np.arange(math.floor(step) + 1, edges[-1]), edges[-1]]
    return Timeline(
        period=period,
        starts=moments[:-1],
        past=len(calendar),
        edges=edges,
        month=(moments[:-1] + (moments[1:] - moments[:-1]) / 2).month.to_numpy(np.int64) - 1,
        steps=np.r_[-span - 1e-9, -before, after],
    )
