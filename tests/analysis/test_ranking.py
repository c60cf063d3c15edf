"""The rankings, on simulated fleets whose truth is known. benchmarks/ranking.py runs many more."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from awaria.stats.rates.dispersion import pooled_dispersion, unit_dispersion
from awaria.stats.rates.ranking import rank_sites
from awaria.stats.rates.yardstick import contrast
from support import analysed, one, random_log, write_table

SITES = [f"Site {letter}" for letter in "ABCDEFGH"]


def league(counts, sizes):
    """The ranking's steps, on a sites × months table of one class."""
    site, observed = np.arange(len(sizes)), counts.sum(axis=1).astype(float)
    due = sizes[:, None] * np.ones(counts.shape) * counts.sum() / sizes.sum() / counts.shape[1]
    noise = unit_dispersion(1.0 * counts, due, np.full(len(sizes), pooled_dispersion(1.0 * counts, due)))
    found = rank_sites(
        contrast(site, 0 * site, observed, due.sum(axis=1), 0.0 * site, noise, site >= 0), 1 - 1 / noise
    )
    verdict = np.array(["better", "typical", "worse"])[found.direction + 1]
    return pd.DataFrame(vars(found)).assign(verdict=verdict, ratio_raw=observed / due.sum(axis=1))


@pytest.mark.parametrize("bursty", [False, True])
def test_like_sites_are_seldom_singled_out(bursty):
    rng, sizes = np.random.default_rng(1), np.geomspace(0.4, 8, 20)
    means = [sizes[:, None] * (rng.gamma(0.5, 2, (20, 36)) if bursty else np.ones(36)) for _ in range(30)]
    assert sum((league(rng.poisson(mean), sizes)["verdict"] != "typical").any() for mean in means) <= 3


def test_the_true_order_is_found_whatever_the_sizes():
    rng, sizes = np.random.default_rng(2), np.geomspace(0.4, 8, 40)
    truth = rng.lognormal(0, 0.4, 40)
    table = league(rng.poisson((sizes * truth)[:, None] * np.ones(60)), sizes)
    true_rank = stats.rankdata(-truth)
    assert stats.spearmanr(table["rank"], true_rank)[0] > 0.85
    assert ((table["rank_low"] <= true_rank) & (true_rank <= table["rank_high"])).mean() >= 0.9


def test_a_small_site_with_bad_luck_does_not_outrank_a_large_bad_one():
    counts = np.random.default_rng(3).poisson(np.array([0.02, 9, 5, 5, 5, 5])[:, None] * np.ones(48))
    counts[0] = np.bincount([3, 20, 41], minlength=48)
    table = league(counts, np.array([0.02, 5, 5, 5, 5, 5]))
    assert table["ratio_raw"].iloc[0] > table["ratio_raw"].iloc[1]
    assert table["verdict"].tolist()[:2] == ["typical", "worse"]
    assert table["rank"].iloc[1] == 1


def test_sites_that_stopped_logging_are_not_praised_nor_the_others_blamed(tmp_path):
    whole = pd.read_csv(random_log(tmp_path / "log.csv", SITES, 600, days=1460))
    whole[whole["site"].isin(SITES[:4]) | (whole["start"] < "2023")].to_csv(tmp_path / "log.csv", index=False)
    workspace = analysed(tmp_path, tmp_path / "log.csv")
    ranking = workspace.sql("from site_ranking").set_index("site")
    assert set(ranking["verdict"]) == {"typical"}
    assert set(ranking.index[ranking["caution"] == "silence"]) == set(SITES[4:])
    assert (ranking["ratio_low"] < 1.05).all()
    assert (ranking["ratio_high"] > 0.95).all()
    assert set(workspace.sql("from data_quality where finding = 'gone_silent'")["site"]) == set(SITES[4:])


def test_a_misspelt_site_is_not_the_best_one(tmp_path):
    log = random_log(tmp_path / "log.csv", SITES[:3], 200)
    log.write_text(log.read_text() + "2022-03-03T10:00,Sitte A,1\n")
    row = one(analysed(tmp_path, log), "from site_ranking where site = 'Sitte A'")
    assert (row["verdict"], row["caution"]) == ("typical", "few_records")


@pytest.mark.parametrize(
    ("sites", "failures", "verdict"), [(8, 115, "typical"), (2, 115, "typical"), (8, 200, "worse")]
)
def test_misspelt_names_lower_the_average_but_change_no_verdict(tmp_path, sites, failures, verdict):
    first = pd.read_csv(random_log(tmp_path / "log.csv", SITES[:1], failures, seed=1))
    clean = pd.concat([first, pd.read_csv(random_log(tmp_path / "log.csv", SITES[1:sites], 100))])
    typos = pd.read_csv(random_log(tmp_path / "log.csv", [f"Typo {n}" for n in range(sites)], 1, seed=2))
    rankings = []
    for name, log in (("clean", clean), ("misspelt", pd.concat([clean, typos]))):
        log.to_csv(tmp_path / f"{name}.csv", index=False)
        ranking = analysed(tmp_path / name, tmp_path / f"{name}.csv").sql("from site_ranking")
        rankings.append(ranking.set_index("site").loc[SITES[:sites]])
    true, shown = rankings
    assert shown["verdict"].tolist() == true["verdict"].tolist() == [verdict] + ["typical"] * (sites - 1)
    assert (shown["ratio_low"] <= true["ratio"]).all()


@pytest.fixture(scope="module")
def changing(tmp_path_factory):
    """Eight like sites over three years; the first trebles its failures in the last year, and the second is
    slow.
    """
    folder = tmp_path_factory.mktemp("changing")
    usual = pd.read_csv(random_log(folder / "log.csv", SITES, 300, days=1095))
    extra = pd.read_csv(random_log(folder / "log.csv", SITES[:1], 200, days=365, seed=1, first="2023-01-01"))
    usual.loc[usual["site"] == SITES[1], "duration [h]"] *= 4
    rows = pd.concat([usual, extra]).to_numpy().tolist()
    return analysed(folder, write_table(folder / "log.csv", "start,site,duration [h]", rows))


def test_movement_names_the_site_that_changed(changing):
    moved = one(changing, "from site_movement where site is not null and verdict <> 'steady'")
    assert (moved["site"], moved["verdict"], moved["rank_now"]) == (SITES[0], "rose", 1)
    assert moved["change_low"] < 3 < moved["change_high"]


def test_downtime_has_its_own_ranking(changing):
    worst = one(changing, "from site_comparison where measure = 'downtime' and rank = 1")
    assert (worst["site"], worst["verdict"]) == (SITES[1], "worse")


def test_p_k_is_the_tail_of_each_sites_law(changing):
    sites = changing.sql(
        "from site_ranking join (from count_fits where chosen and device_class is null) using (site)"
    )
    assert sites["k"].iloc[0] > 1
    for site in sites.itertuples():
        law = (
            stats.poisson(site.mean)
            if site.family == "poisson"
            else stats.nbinom(site.v, site.a / (site.a + 1))
        )
        assert site.p_k == pytest.approx(law.sf(site.k - 1))
    assert sites.sort_values("rank_p_k")["p_k"].is_monotonic_decreasing


def test_misspelt_names_do_not_make_ordinary_sites_worse(tmp_path):
    log = random_log(tmp_path / "log.csv", SITES[:5], 250)
    log.write_text(log.read_text() + "".join(f"2022-03-03T10:00,Typo {n},1\n" for n in range(5)))
    assert set(analysed(tmp_path, log).sql("from site_ranking")["verdict"]) == {"typical"}


def test_without_a_register_customers_tell_a_large_site_from_a_bad_one(tmp_path):
    logs = [
        random_log(tmp_path / f"{n}.csv", [site], n, seed=n)
        for site, n in [("City", 800), ("Town", 400), ("Hills", 100)]
    ]
    sites = write_table(
        tmp_path / "sites.csv", "site,customers_served", [("City", 40_000), ("Town", 20_000), ("Hills", 2000)]
    )
    workspace = analysed(tmp_path, *logs, sites)
    assert one(workspace, "from site_ranking where rank = 1")["site"] == "City"
    worst = one(
        workspace, "from site_comparison where measure = 'failures_per_customer' and verdict = 'worse'"
    )
    assert (worst["site"], worst["expected"]) == ("Hills", pytest.approx(1300 * 2 / 62, rel=0.03))
    page = workspace.report(site="Hills")[0].read_text(encoding="utf-8")
    assert "For the customers it serves, Hills has 2." in page
    assert "better than the fleet" not in page
