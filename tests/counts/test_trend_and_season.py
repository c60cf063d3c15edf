import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from pytest import approx

from awaria.errors import InputError
from awaria.fitting.counts_trend import count_trends

YEARS = (np.arange(72) + 0.5) / 12
MONTHS = pd.date_range("2018-01", periods=72, freq="MS")


def monthly(rate, seed=0, **columns):
    return pd.DataFrame({"bin_start": MONTHS, "count": np.random.default_rng(seed).poisson(rate), **columns})


def test_the_excess_in_coal_disasters_is_a_fall_in_rate(real_tables):
    coal = pd.read_csv(real_tables / "coal_disasters_yearly.csv")
    found = count_trends(coal.rename(columns={"year": "bin_start"})).iloc[0]
    assert (found.trend, found.overdispersion) == ("falling", "trend")
    assert np.isnan(found.season_p)


@pytest.mark.parametrize("seed", range(3))
def test_the_yearly_ratio_agrees_with_a_generalised_linear_model(seed):
    rng = np.random.default_rng(seed)
    years, exposure = np.arange(1990, 2025), rng.uniform(1, 5, 35)
    counts = rng.poisson(9 * exposure * 1.03 ** (years - 2000))
    peer = sm.GLM(counts, sm.add_constant(years), sm.families.Poisson(), exposure=exposure).fit()
    found = count_trends(pd.DataFrame({"bin_start": years, "count": counts, "exposure": exposure})).iloc[0]
    low, high = np.exp(peer.conf_int()[1])
    assert found.yearly_ratio == approx(np.exp(peer.params[1]))
    assert found.yearly_ratio_low <= low + 1e-6 and high - 1e-6 <= found.yearly_ratio_high
    assert found.yearly_ratio_high - found.yearly_ratio_low < 2 * (high - low)


@pytest.mark.parametrize(
    ("rate", "trend", "cause"),
    [
        (np.full(72, 20), "none", "none"),
        (10 * 1.3**YEARS, "rising", "trend"),
        (20 * np.exp(0.6 * np.cos(2 * np.pi * YEARS)), "none", "season"),
        (40 * 0.8**YEARS * np.exp(0.6 * np.cos(2 * np.pi * YEARS)), "falling", "both"),
        (np.random.default_rng(5).gamma(1, 20, 72), "none", "bursts"),
    ],
)
def test_the_cause_of_excess_variance_is_named(rate, trend, cause):
    found = count_trends(monthly(rate)).iloc[0]
    assert (found.trend, found.overdispersion) == (trend, cause)


def test_the_peak_of_a_season_is_found():
    curve = np.exp(0.6 * np.cos(2 * np.pi * (YEARS - 6.5 / 12)))
    found = count_trends(monthly(200 * curve)).iloc[0]
    assert (found.peak_month, found.peak_ratio) == (7, approx(curve.max() / curve.mean(), rel=0.04))


def test_a_growing_fleet_is_no_trend():
    size = 1.3**YEARS
    assert count_trends(monthly(10 * size, exposure=size)).trend.item() == "none"


@pytest.mark.parametrize("month", [0, 9, 55, 66, 71])
@pytest.mark.parametrize("storm", [100, 300, 3000])
def test_one_storm_is_neither_trend_nor_season(month, storm):
    found = count_trends(monthly(np.where(np.arange(72) == month, storm, 10))).iloc[0]
    assert (found.trend, found.overdispersion) == ("none", "bursts")


def test_row_order_and_other_groups_change_nothing():
    own = monthly(10 * 1.1**YEARS, site="a")
    both = pd.concat([own, monthly(np.full(72, 3), site="b")]).sample(frac=1, random_state=0)
    pd.testing.assert_frame_equal(count_trends(both, "site").head(1), count_trends(own, "site"))


def test_too_little_data_says_so():
    assert count_trends(monthly(np.full(72, 9)).head(4)).status.item() == "too_short"
    assert count_trends(monthly(np.zeros(72))).status.item() == "too_few_failures"


@pytest.mark.parametrize(
    ("starts", "message"),
    [
        (["2020-01-01", "03/04/2020"], "not a date"),
        (["2020-01-01", "2020-01-01"], "comes twice"),
        ([1, 2], "neither a date nor a year"),
    ],
)
def test_bad_dates_are_refused(starts, message):
    with pytest.raises(InputError, match=message):
        count_trends(pd.DataFrame({"bin_start": starts, "count": 1}))
