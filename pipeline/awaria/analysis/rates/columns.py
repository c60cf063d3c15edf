"""The values of a register's column as the levels of a factor."""

import numpy as np
import pandas as pd

from awaria.stats.rates.sums import Codes

_MOST_LEVELS, _MOST_BANDS = 25, 10
BLANK, OTHER = "(blank)", "(other)"


def levels_of(values: pd.Series) -> tuple[Codes, list[str]]:
    """Each value's level, and the levels' names in order.

    Many numbers are cut into bands that hold about equally many. Of many words the rarest are put together.
    """
    text = values.fillna("").str.strip()
    numbers = pd.to_numeric(text.str.replace(",", "."), errors="coerce").replace([np.inf, -np.inf], np.nan)
    if numbers.notna().sum() >= 0.9 * (text != "").sum() > 0:
        band = numbers
        if numbers.nunique() > _MOST_BANDS:
            edges = np.unique(
                np.nanquantile(numbers, np.arange(1, _MOST_BANDS) / _MOST_BANDS, method="lower")
            )
            band = pd.Series(edges.searchsorted(numbers.fillna(0)), numbers.index).where(numbers.notna())
        ranges = numbers.groupby(band).agg(["min", "max"])
        names = [f"{low:g}" if low == high else f"{low:g}–{high:g}" for low, high in ranges.to_numpy()]
        codes = ranges.index.get_indexer(band)
    else:
        key = text.str.casefold()
        commonest = key[key != ""].value_counts().sort_index().nlargest(_MOST_LEVELS).sort_index().index
        names = [*text.groupby(key).min()[commonest], OTHER]
        codes = np.where(
            key == "", -1, np.where(key.isin(commonest), commonest.get_indexer(key), len(commonest))
        )
    return np.where(codes < 0, len(names), codes), [*names, BLANK]
