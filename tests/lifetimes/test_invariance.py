"""What must not change a result: the unit of time, the order of rows, other groups, and repeats as counts."""

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from awaria import fit_lifetimes
from awaria.fitting.descriptions import life_tables, summaries, survival_curves
from awaria.fitting.lifetimes import analyse_lifetimes
from awaria.stats.lifetimes import sample

TIMES = "^(time|entry|lower|upper|resolution|scale|location|mean|median|b10)"


def fleet(form):
    """A group small enough for the refitting bootstrap, and one large enough for its normal form."""
    random = np.random.default_rng(7)
    group = np.repeat(["few", "many"], [14, 120])
    life, stop = 12 * random.weibull(1.6, len(group)), random.uniform(4, 40, len(group))
    time, event = np.minimum(life, stop), life < stop
    columns = {
        "complete": {"time": life},
        "late": {"time": time, "event": event, "entry": time * random.random(len(group)) ** 3},
        "rounded": {"time": time.round(), "event": event},
        "grouped": {"lower": time // 3 * 3, "upper": np.where(event, time // 3 * 3 + 3, np.nan)},
    }
    return pd.DataFrame({"group": group} | columns[form])


def stretched(frame, factor):
    rates = frame.filter(regex="^rate") / factor
    return frame.assign(**frame.filter(regex=TIMES) * factor, **rates)


@pytest.fixture(scope="module", params=["complete", "late", "rounded", "grouped"])
def analysed(request):
    frame = fleet(request.param)
    return frame, *analyse_lifetimes(frame, "group")


@pytest.mark.parametrize("factor", [3600, 1 / 8760])
def test_unit_changes_only_the_scale(analysed, factor):
    frame, fits, tests = analysed
    other_fits, other_tests = analyse_lifetimes(stretched(frame, factor), "group", tested="chosen")
    figures = fits.columns.drop(["loglik", "aic", "aicc"])
    assert_frame_equal(stretched(other_fits, 1 / factor)[figures], fits[figures], rtol=2e-3)
    same = other_tests[["group", "family", "test"]].merge(tests)
    assert_frame_equal(other_tests, same, rtol=1e-4, atol=0.002)


def test_order_of_rows_changes_nothing(analysed):
    frame, *expected = analysed
    for result, same in zip(
        analyse_lifetimes(frame.sample(frac=1, random_state=1), "group"), expected, strict=True
    ):
        assert_frame_equal(result, same, check_exact=True)


@pytest.mark.parametrize("group", ["few", "many"])
def test_other_groups_change_nothing(analysed, group):
    frame, *expected = analysed
    for result, every in zip(
        analyse_lifetimes(frame[frame["group"] == group], "group"), expected, strict=True
    ):
        assert_frame_equal(result, every[every["group"] == group].reset_index(drop=True), rtol=1e-9)


def test_batches_change_nothing(monkeypatch):
    frame = fleet("late").assign(part=np.arange(134) % 3)
    together = analyse_lifetimes(frame, ["group", "part"], "weibull")
    monkeypatch.setattr(sample, "_BATCH_ROWS", 30)
    for apart, same in zip(analyse_lifetimes(frame, ["group", "part"], "weibull"), together, strict=True):
        assert_frame_equal(apart, same, rtol=1e-9)


def test_starting_from_an_outline_changes_nothing(analysed, monkeypatch):
    frame, fits, _ = analysed
    monkeypatch.setattr(sample, "_OUTLINE_ROWS", 5)
    assert_frame_equal(fit_lifetimes(frame, "group"), fits, rtol=2e-3)


@pytest.mark.parametrize("form", ["rounded", "grouped"])
@pytest.mark.parametrize("work", [fit_lifetimes, summaries, life_tables, survival_curves])
def test_counts_stand_for_repeated_rows(form, work):
    frame = fleet(form)
    counted = frame.value_counts(dropna=False).reset_index()
    assert_frame_equal(work(counted, "group"), work(frame, "group"), rtol=1e-9)


def test_the_frame_is_left_alone():
    frame = fleet("rounded")
    fit_lifetimes(frame, "group", "weibull")
    assert_frame_equal(frame, fleet("rounded"))
