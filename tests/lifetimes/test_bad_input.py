import numpy as np
import pandas as pd
import pytest

from awaria import AwariaError, fit_lifetimes
from awaria.fitting.lifetimes import analyse_lifetimes


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"time": [4, -1, 5]}, r'"time" is negative on row 1 \(-1\)'),
        ({"time": [4, None, 5]}, '"time" is empty on row 1'),
        ({"time": [4, np.inf]}, "is infinite"),
        ({"time": [4, "soon"]}, r"is not a number on row 1 \(soon\)"),
        ({"time": pd.to_timedelta([1, 2], "h")}, "must hold plain numbers"),
        ({"time": [4, 5], "event": [1, 2]}, "neither 1"),
        ({"time": [4, 5], "event": [1, None]}, '"event" is empty'),
        ({"time": [4, 5], "entry": [0, 6]}, "later than the lifetime"),
        ({"time": [4, 5], "count": [1, 0.5]}, "not a whole number"),
        ({"time": [4, 5], "count": [1, 1e30]}, "too large"),
        ({"time": [4, 1e300]}, "too large"),
        ({"time": [4, 1e-300]}, "too small"),
        ({"lower": [0, 5], "upper": [5, 4]}, 'less than "lower"'),
        ({"lower": [0, None], "upper": [5, None]}, "is empty"),
        ({"lower": [0, 5], "upper": [5, 9], "event": [1, 0]}, "disagrees"),
        ({"hours": [4, 5]}, 'no column "time".*hours'),
    ],
)
def test_bad_values_are_refused_with_their_row(columns, message):
    with pytest.raises(AwariaError, match=message):
        fit_lifetimes(pd.DataFrame(columns))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"families": ["weibul"]}, 'no lifetime family "weibul".*weibull'),
        ({"families": []}, "Choose from"),
        ({"by": "site"}, 'no column "site"'),
        ({"by": "status"}, "Rename"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(AwariaError, match=message):
        fit_lifetimes(pd.DataFrame({"time": [4, 5, 7], "status": "new"}), **options)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "columns",
    [
        {"time": []},
        {"time": [0, 0, 0]},
        {"time": [4, 5], "count": 0},
        {"time": [4, 5], "event": 0},
        {"time": [4, 5], "entry": [4, 5]},
        {"lower": [0, 0], "upper": [5, 9]},
    ],
)
def test_data_that_fix_no_law_give_no_number(columns):
    fits, tests = analyse_lifetimes(pd.DataFrame(columns), None)
    assert len(fits) == 10
    assert not (fits["status"] == "ok").any()
    assert not fits["chosen"].any()
    assert fits[["shape", "scale", "location", "mean", "b10", "loglik"]].isna().all(axis=None)
    assert tests["p_value"].isna().all()


def test_late_entrants_that_fail_in_their_first_interval_show_no_spread():
    """Everything agrees with failure at 0.6, or at once for a unit that is older."""
    columns = {"entry": [0, 0, 0.87, 1.01], "lower": [0, 0.55, 0.87, 1.01], "upper": [0.68, 0.77, 1.04, 1.26]}
    fits = fit_lifetimes(pd.DataFrame(columns).assign(count=500), families=["weibull", "normal"])
    assert set(fits["status"]) == {"no_spread"}


def test_no_rows_give_no_groups():
    fits = fit_lifetimes(pd.DataFrame({"site": [], "time": []}), "site")
    assert fits.empty
    assert {"site", "family", "shape_low"} <= set(fits.columns)


@pytest.mark.parametrize("dtype", [object, "category", "string"])
def test_an_empty_key_is_a_group(dtype):
    frame = pd.DataFrame({"site": pd.Series(["b", None, "a", None], dtype=dtype), "time": [1, 2, 3, 6]})
    fits = fit_lifetimes(frame.astype({"time": "Int64"}), "site", "exponential")
    assert fits["site"].tolist()[:2] == ["a", "b"]
    assert fits["scale"].tolist() == pytest.approx([3, 1, 4])
