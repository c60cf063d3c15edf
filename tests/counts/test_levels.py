"""A common drift among units seen at different times, against statsmodels."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as models

from awaria.stats.levels import drifts, shrunk_levels


def test_the_drift_is_that_of_a_regression_with_an_effect_for_each_unit():
    rng = np.random.default_rng(1)
    bins = pd.DataFrame(
        [(unit, unit + n / 12 - 3) for unit in range(4) for n in range(36)], columns=["unit", "t"]
    )
    bins["count"] = rng.poisson(200 * (1 + bins["unit"]) * np.exp(-0.2 * bins["t"]))
    oracle = models.poisson("count ~ t + C(unit)", bins).fit(disp=0).params["t"]
    columns = (bins[name].to_numpy() for name in ("unit", "t", "count"))
    assert drifts(np.zeros(len(bins), int), *columns, np.ones(len(bins))) == pytest.approx([oracle], abs=1e-4)


def test_levels_are_one_within_chance_and_their_own_beyond_it():
    due = np.full(2, 1000.0)
    assert shrunk_levels(np.array([990.0, 1010]), due).tolist() == [1, 1]
    assert shrunk_levels(np.array([500.0, 1500]), due) == pytest.approx([0.5, 1.5], abs=0.01)
