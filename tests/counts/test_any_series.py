"""Whatever the counts, there is a status or a figure that is possible, and no warning."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from awaria.fitting.counts import analyse_counts
from awaria.fitting.counts_trend import count_trends
from awaria.stats.counts.laws import at_least
from awaria.stats.rates.forecast import path

COUNTS = st.one_of(st.just(0), st.integers(0, 4), st.integers(0, 100_000))
EXPOSURES = st.one_of(st.just(1.0), st.floats(0.001, 50))


@pytest.mark.filterwarnings("error::RuntimeWarning")
@settings(max_examples=60)
@given(st.integers(1, 40).flatmap(lambda n: st.lists(st.tuples(COUNTS, EXPOSURES), min_size=n, max_size=n)))
def test_any_series(bins):
    frame = pd.DataFrame(bins, columns=["count", "exposure"]).assign(
        bin_start=2000 + np.arange(len(bins)) / 12
    )
    fits, tests = analyse_counts(frame, tested="chosen")
    assert fits.chosen.sum() == fits.chosen_textbook.sum() == 1
    fits = fits[fits.status == "ok"]
    assert np.isfinite(fits.loglik).all()
    assert fits["mean"].between(fits.mean_low, fits.mean_high).all()
    assert (fits.loglik <= fits.loglik[fits.family != "geometric"].max() + 1e-6).all() or len(fits) == 2
    assert tests.p_value[tests.status == "ok"].between(0, 1).all()

    trend = count_trends(frame).query("status == 'ok'")
    assert trend.yearly_ratio.between(trend.yearly_ratio_low, trend.yearly_ratio_high).all()
    assert trend.trend_p.between(0, 1).all()

    counts, exposure = (frame[name].to_numpy(float)[None] for name in ("count", "exposure"))
    ahead = path(counts, 0 * counts, exposure, np.ones((1, 12)), np.arange(12), 12)
    for bins in (0.5, 1, 12):
        total = ahead.total(np.clip(bins - np.arange(12), 0, 1))
        low, high = total.interval()
        assert np.isfinite([total.mean, total.spread, low, high]).all()
        assert low <= high
        assert 0 < at_least(1, total.mean, 1 / total.spread) <= total.mean
