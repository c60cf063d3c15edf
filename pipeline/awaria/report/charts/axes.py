"""An axis: its ends, and round values to mark on it."""

import datetime as dt
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

Words = Callable[[float], str]


@dataclass(frozen=True)
class Axis:
    """`low` is at the left or at the bottom."""

    low: float
    high: float
    ticks: dict[float, str]
    title: str = ""
    is_log: bool = False
    has_grid: bool = False

    def share(self, values: ArrayLike) -> np.ndarray:
        """Where values lie, from 0 to 1. One beyond an end lies at that end."""
        inside = np.clip(np.asarray(values, float), min(self.low, self.high), max(self.low, self.high))
        if self.is_log:
            return np.log(inside / self.low) / math.log(self.high / self.low)
        return (inside - self.low) / (self.high - self.low)


def linear(
    low: float,
    high: float,
    words: Words,
    title: str = "",
    most: int = 6,
    *,
    whole: bool = False,
    grid: bool = True,
) -> Axis:
    high = high if high > low else low + 1
    rough = max((high - low) / most, whole)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough)
    values = (round(n * step, 12) for n in range(math.ceil(low / step), math.floor(high / step + 1e-9) + 1))
    return Axis(low, high, {value: words(value) for value in values}, title, has_grid=grid)


def logarithmic(
    low: float, high: float, words: Words, title: str = "", most: int = 9, *, grid: bool = False
) -> Axis:
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for steps in ((1, 1.5, 2, 3, 4, 5, 7), (1, 2, 5), (1, 3), (1,)):
        ticks = [
            step * 10.0**power for power in powers for step in steps if low <= step * 10.0**power <= high
        ]
        if len(ticks) <= most:
            break
    ticks = ticks[:: math.ceil(len(ticks) / most)] if ticks else [float(f"{(low + high) / 2:.2g}")]
    return Axis(low, high, {value: words(value) for value in ticks}, title, True, grid)


def days(moments: Iterable[dt.date]) -> np.ndarray:
    """Dates as the numbers that `calendar` takes."""
    return np.array([moment.toordinal() for moment in moments], float)


def calendar(first: float, last: float) -> Axis:
    """ISO dates, which read the same in every language."""
    span, years = last - first, range(*(dt.date.fromordinal(int(day)).year for day in (first, last + 366)))
    if span > 1300:
        step = next((step for step in (1, 2, 5, 10, 20) if span / 365 / step <= 10), 50)
        dates, letters = [dt.date(year, 1, 1) for year in years if year % step == 0], 4
    elif span > 120:
        step = next((months for months in (1, 2, 3, 4, 6) if span / 30 / months <= 7), 12)
        dates, letters = [dt.date(year, month, 1) for year in years for month in range(1, 13, step)], 7
    else:
        numbers = range(math.ceil(first), math.ceil(last), math.ceil(span / 5))
        dates, letters = [dt.date.fromordinal(number) for number in numbers], 10
    low, high = first - span / 100, last + span / 100
    inside = (date for date in dates if low <= date.toordinal() <= high)
    return Axis(low, high, {date.toordinal(): date.isoformat()[:letters] for date in inside})


def listing(places: Iterable[float], names: Iterable[str]) -> Axis:
    """Names from the top down."""
    ticks = dict(zip(places, names, strict=True))
    return Axis(max(ticks) + 0.65, min(ticks) - 0.65, ticks)
