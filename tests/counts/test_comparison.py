"""Sites compared by log-rank test and Weibull life regression, against lifelines."""

import numpy as np
import pandas as pd
import pytest
from lifelines import WeibullAFTFitter
from lifelines.statistics import multivariate_logrank_test
from pytest import approx

from awaria.fitting.comparison import compare_sites


def lives(seed, scales=(100, 100, 60), n=50, late=False):
    rng = np.random.default_rng(seed)
    site = np.repeat(np.arange(len(scales)), n)
    life, stop = np.array(scales)[site] * rng.weibull(1.8, len(site)), rng.uniform(40, 250, len(site))
    frame = pd.DataFrame({"site": site, "time": np.minimum(life, stop), "event": (life < stop) * 1})
    frame["entry"] = late * rng.uniform(0, 40, len(site))
    return frame[frame.time > frame.entry]


@pytest.mark.parametrize(("n", "step", "tolerance"), [(30, 1e-9, 1e-8), (80, 10, 1e-8), (900, 1e-9, 1e-4)])
def test_the_log_rank_test_agrees_with_lifelines(n, step, tolerance):
    frame = lives(n, (100, 110, 90, 100), n).assign(time=lambda rows: np.ceil(rows.time / step))
    peer, found = multivariate_logrank_test(frame.time, frame.site, frame.event), compare_sites(frame)
    assert found.logrank[0] == approx(peer.test_statistic, rel=tolerance)
    assert found.logrank_p_textbook[0] == approx(peer.p_value, rel=100 * tolerance)
    assert (found.logrank_df[0], found.expected.sum()) == (3, approx(frame.event.sum()))


def test_with_late_entry_expectations_come_from_the_risk_sets():
    frame = lives(0, late=True)
    times = frame.time[frame.event == 1].to_numpy()
    at_risk = (frame.entry.to_numpy()[:, None] < times) & (times <= frame.time.to_numpy()[:, None])
    shares = np.array([at_risk[frame.site == site].sum(axis=0) for site in range(3)]) / at_risk.sum(axis=0)
    excess = (frame.groupby("site").event.sum() - shares.sum(axis=1)).to_numpy()[1:]
    covariance = (np.diag(shares.sum(axis=1)) - shares @ shares.T)[1:, 1:]
    found = compare_sites(frame)
    assert found.expected.to_numpy() == approx(shares.sum(axis=1))
    assert found.logrank[0] == approx(excess @ np.linalg.solve(covariance, excess))


@pytest.mark.parametrize("late", [False, True])
def test_life_regression_agrees_with_lifelines(late):
    frame = lives(1, late=late)
    table = pd.get_dummies(frame, columns=["site"], drop_first=True, dtype=float)
    peer = WeibullAFTFitter().fit(table, "time", "event", entry_col="entry").params_
    found = compare_sites(frame)
    assert found["shape"][0] == approx(np.exp(peer["rho_"]["Intercept"]), rel=1e-3)
    against_first = np.log(found.time_ratio[1:] / found.time_ratio[0])
    assert list(against_first) == approx(list(peer["lambda_"][["site_1", "site_2"]]), abs=1e-3)


def test_the_site_with_short_lives_is_named():
    found = compare_sites(lives(2, (100,) * 7 + (50,), n=30))
    assert list(found.verdict) == ["typical"] * 7 + ["shorter"]


def test_many_small_like_sites_mislead_only_the_textbook_test():
    frame = pd.concat(lives(run, (100,) * 40, n=10).assign(run=run) for run in range(200))
    found = compare_sites(frame, "run").groupby("run").first()
    assert np.mean(found.logrank_p <= 0.05) <= 0.08 < np.mean(found.logrank_p_textbook <= 0.05)


def test_order_counts_units_and_other_groups_change_nothing():
    frame = lives(3).assign(kind="pump", time=lambda rows: np.ceil(rows.time / 10))
    tallied = frame.value_counts().reset_index().assign(time=lambda rows: rows.time * 3600)
    both = pd.concat([tallied, lives(4).assign(kind="valve", count=1)], ignore_index=True)
    pd.testing.assert_frame_equal(compare_sites(both, "kind").head(3), compare_sites(frame, "kind"))


def test_a_site_without_failures_has_only_a_lower_limit():
    frame = lives(5).assign(event=lambda rows: rows.event * (rows.site > 0))
    found = compare_sites(frame).iloc[0]
    assert (found.status, found.verdict) == ("no_failures", "longer")
    assert found.time_ratio_low > 1
    assert found[["time_ratio", "time_ratio_high"]].isna().all()


@pytest.mark.parametrize(
    ("change", "status"),
    [({"site": 0}, "one_site"), ({"event": 0}, "too_few_failures"), ({"time": 7}, "no_estimate")],
)
def test_lives_that_cannot_be_compared_say_why(change, status):
    found = compare_sites(lives(6).assign(**change))
    assert set(found.status) == {status}
    assert found[["time_ratio", "verdict"]].isna().all(axis=None)
