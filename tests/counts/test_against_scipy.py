"""What awaria works out itself, to spare the import of scipy.stats and scipy.signal."""

import numpy as np
import pytest
from scipy import signal, stats

from awaria.stats.rates.sums import discounted
from awaria.stats.verdicts import false_discovery


@pytest.mark.parametrize("size", [1, 2, 7, 500])
def test_false_discovery(size):
    p = (np.random.default_rng(size).random(size) ** 3 * 1.3).clip(max=1).round(3)  # with ties, 0 and 1
    assert false_discovery(p) == pytest.approx(stats.false_discovery_control(p))


@pytest.mark.parametrize("odd", [np.nan, -0.1, 1.1])
def test_what_is_no_p_value_is_refused(odd):
    with pytest.raises(ValueError, match="between 0 and 1"):
        false_discovery([0.01, odd])


@pytest.mark.parametrize("bins", [1, 2, 33, 3000])
def test_discounted_sums(bins):
    counts, weights = np.random.default_rng(bins).poisson(3, (4, bins)), np.array([1, 0.9, 0.4, 0])
    found = discounted(counts[..., None], weights)
    for place, weight in enumerate(weights):
        assert found[..., place] == pytest.approx(signal.lfilter([1], [1, -weight], counts, axis=1))
