import numpy as np
import pytest
from pytest import approx
from scipy import stats

LAWS = [
    ({"family": "exponential", "scale": 3e9}, stats.expon(scale=3e9)),
    ({"family": "weibull", "shape": 0.3, "scale": 800}, stats.weibull_min(0.3, scale=800)),
    ({"family": "weibull", "shape": 60, "scale": 5e4}, stats.weibull_min(60, scale=5e4)),
    ({"family": "normal", "location": 9000, "scale": 10}, stats.norm(9000, 10)),
    ({"family": "truncated_normal", "location": 50, "scale": 100}, stats.truncnorm(-0.5, np.inf, 50, 100)),
    ({"family": "lognormal", "shape": 2.5, "scale": 400}, stats.lognorm(2.5, scale=400)),
    ({"family": "gamma", "shape": 3, "scale": 700}, stats.gamma(3, scale=700)),
    ({"family": "pareto", "shape": 1.3, "scale": 700}, stats.pareto(1.3, scale=700)),
    ({"family": "frechet", "shape": 2, "scale": 700}, stats.invweibull(2, scale=700)),
    ({"family": "power", "shape": 2, "scale": 700}, stats.powerlaw(2, scale=700)),
]


def curve(result, key="reliability"):
    return np.array([[point["time_h"], point[key]] for point in result["reliability"]]).T


@pytest.mark.parametrize("n", [1, 2, 5, 40])
def test_like_units_in_parallel(solve, n):
    elements = {f"e{i}": {"rate_per_year": 0.25, "repair_h": 5} for i in range(n)}
    result = solve(elements, {"top": {"parallel": list(elements)}})
    assert result["mean_life_h"] == approx(sum(1 / i for i in range(1, n + 1)) / 0.25 * 8760)
    hours, reliability = curve(result)
    assert reliability == approx(1 - (1 - np.exp(-0.25 * hours / 8760)) ** n)
    assert reliability[0] == 1 and reliability[-1] <= 0.02 < reliability[10]


@pytest.mark.parametrize(("life", "law"), LAWS, ids=[life["family"] for life, _ in LAWS])
def test_one_element_has_the_life_of_its_family(solve, life, law):
    result = solve({"x": {"life": life, "repair_h": 4}})
    hours, reliability = curve(result)
    assert reliability == approx(law.sf(hours))
    assert result["mean_life_h"] == approx(law.mean(), rel=1e-5)
    assert result["unavailability"] == approx(4 / (law.mean() + 4))


def test_a_series_is_no_better_than_its_weakest_link(solve):
    worn = {"q": 0.001, "life": {"family": "weibull", "shape": 3, "scale": 9000}, "quantity": 2}
    result = solve({"a": worn, "b": {"rate_per_year": 1, "repair_h": 1}}, {"top": {"series": ["a", "b"]}})
    hours, bound = curve(result, "weakest_link")
    links = np.array([np.exp(-2 * (hours / 9000) ** 3), np.exp(-hours / 8760)])
    assert bound == approx(links.min(axis=0))
    assert curve(result)[1] == approx(links.prod(axis=0))
    assert result["weakest_link"] == {"members": ["a"], "unavailability": approx(1 - 0.999**2)}


def test_no_mean_life_is_given_where_there_is_none(solve):
    result = solve({"x": {"q": 0.01, "life": {"family": "pareto", "shape": 0.9, "scale": 10}}})
    assert result["mean_life_h"] is None and len(result["reliability"]) > 10
    result = solve({"x": {"rate_per_year": 0, "repair_h": 0}})
    assert result["mean_life_h"] is result["mean_outage_h"] is None and result["reliability"] == []
