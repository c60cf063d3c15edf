"""The lifetime families, with parameters as SciPy means them. A new one is a class listed in `_ALL`."""

import numpy as np
from scipy import special

from awaria.stats.lifetimes.family import Array, Family, Slopes, Start, log_difference, positive
from awaria.stats.lifetimes.location_scale import LocationScale, Terms
from awaria.stats.lifetimes.roots import bisect
from awaria.stats.lifetimes.sample import Sample

_LOG_ROOT_2PI = 0.5 * np.log(2 * np.pi)
_PROFILE_STEPS = 3


class Exponential(Family):
    """R = exp(−t / scale)."""

    name, parameters, pivotal, least_failures = "exponential", ("scale",), True, 1

    def logpdf(self, t: Array, p: Array) -> Array:
        return -t / p[0] - np.log(p[0])

    def logsf(self, t: Array, p: Array) -> Array:
        return -np.maximum(t, 0) / p[0]

    def ppf(self, q: Array, p: Array) -> Array:
        return -p[0] * np.log1p(-q)

    def mean(self, p: Array) -> Array:
        return p[0]

    def by_moments(self, sample: Sample) -> Array:
        return (sample.time_on_test / sample.failures)[None]

    def starts(self, sample: Sample) -> list[Start]:
        return [Start(self.by_moments(sample))]

    def moved(self, p: Array, step: Array) -> Array:
        return p * np.exp(step)


class Weibull(LocationScale):
    """R = exp(−(t / scale)^shape)."""

    name, shape_tells_phase = "weibull", True

    def density_terms(self, z: Array) -> Terms:
        fall = -np.exp(z)
        return z + fall, 1 + fall, fall

    def survival_terms(self, z: Array) -> Terms:
        fall = -np.exp(z)
        return fall, fall, fall

    def standard_logsf(self, z: Array) -> Array:
        return -np.exp(z)

    def standard_ppf(self, q: Array) -> Array:
        return np.log(-np.log1p(-q))

    def mean(self, p: Array) -> Array:
        return p[1] * special.gamma(1 + 1 / p[0])

    def starts(self, sample: Sample) -> list[Start]:
        """Newton's steps on the profile likelihood, which cost a third of those on the whole one."""
        top = np.maximum(sample.oldest, sample.last_failure(1))
        logs = [(rows, np.log(t / rows.spread(top)), 1) for rows, t in sample.midpoints if rows]
        failed = sum(rows.total(x) for rows, x, _ in logs if rows is not sample.working) / sample.failures
        if rows := sample.entered:
            logs.append((rows, np.log(rows.times[0] / rows.spread(top)), -1))
        shape = 1.25 / sample.moments(logs=True)[1]
        for _ in range(_PROFILE_STEPS):
            sums = np.zeros((3, len(sample)))
            for rows, x, sign in logs:
                worn = np.exp(x * rows.spread(shape)) * rows.weight
                for line in sums:
                    line += sign * rows.reduce(worn)
                    worn *= x
            mean = sums[1] / sums[0]
            # The score is nearly a straight line in 1 / shape. Late entry can make the variance negative.
            slope = 1 + (sums[2] / sums[0] - mean**2) * shape**2
            change = ((mean - failed) * shape - 1) / np.maximum(slope, 0.1)
            before, shape = shape, shape / (1 + change.clip(-0.5, 1))
        log_worn = np.log(sums[0] / sample.failures) + mean * (shape - before)
        return [Start(np.array([shape, top * np.exp(log_worn / shape)]))]

    def by_moments(self, sample: Sample) -> Array:
        mean, sd = sample.moments()
        wanted = np.log1p((sd / mean) ** 2)
        power = bisect(lambda x: special.gammaln(1 + 2 * x) - 2 * special.gammaln(1 + x) - wanted, 0, 100)
        return np.array([1 / power, mean / special.gamma(1 + power)])


class _Gaussian(LocationScale):
    def density_terms(self, z: Array) -> Terms:
        return -0.5 * z * z - _LOG_ROOT_2PI, -z, np.array(-1.0)

    def standard_logsf(self, z: Array) -> Array:
        return special.log_ndtr(-z)

    def standard_ppf(self, q: Array) -> Array:
        return special.ndtri(q)

    def starts(self, sample: Sample) -> list[Start]:
        return [Start(self.by_moments(sample))]

    def by_moments(self, sample: Sample) -> Array:
        return np.array(sample.moments()[::-1])


class Normal(_Gaussian):
    """Mean `location`, deviation `scale`."""

    name, parameters = "normal", ("scale", "location")

    def standard(self, t: Array, p: Array) -> Array:
        return (t - p[1]) / p[0]

    def log_stretch(self, t: Array, p: Array) -> Array:
        return -np.log(p[0])

    def time(self, z: Array, p: Array) -> Array:
        return p[1] + z * p[0]

    def moved(self, p: Array, step: Array) -> Array:
        scale = p[0] / positive(1 + step[0])
        return np.array([scale, p[1] - step[1] * scale])

    def mean(self, p: Array) -> Array:
        return p[1]


class Lognormal(_Gaussian):
    """log t is normal, with mean log(scale) and deviation `shape`."""

    name = "lognormal"

    def standard(self, t: Array, p: Array) -> Array:
        return np.log(np.maximum(t, 0) / p[1]) / p[0]

    def log_stretch(self, t: Array, p: Array) -> Array:
        return -np.log(p[0] * t)

    def time(self, z: Array, p: Array) -> Array:
        return p[1] * np.exp(z * p[0])

    def moved(self, p: Array, step: Array) -> Array:
        shape = p[0] / positive(1 + step[0])
        return np.array([shape, p[1] * np.exp(-step[1] * shape)])

    def mean(self, p: Array) -> Array:
        return p[1] * np.exp(p[0] ** 2 / 2)

    def by_moments(self, sample: Sample) -> Array:
        mean, sd = sample.moments(logs=True)
        return np.array([sd, np.exp(mean)])


class TruncatedNormal(Family):
    """A normal law of mean `location` and deviation `scale`, with its negative times cut off."""

    name, parameters = "truncated_normal", ("scale", "location")

    def logpdf(self, t: Array, p: Array) -> Array:
        return _NORMAL.logpdf(t, p) - special.log_ndtr(p[1] / p[0])

    def logsf(self, t: Array, p: Array) -> Array:
        t = np.maximum(t, 0)
        result = _NORMAL.logsf(t, p) - special.log_ndtr(p[1] / p[0])
        if (early := t < 1e-4 * p[0]).any():  # that difference has lost its digits; the hazard has not
            hazard = np.exp(_NORMAL.logpdf(t / 2, p) - _NORMAL.logsf(t / 2, p))
            return np.where(early, -t * hazard, result)
        return result

    def ppf(self, q: Array, p: Array) -> Array:
        return np.maximum(p[1] - p[0] * special.ndtri_exp(np.log1p(-q) + special.log_ndtr(p[1] / p[0])), 0)

    def mean(self, p: Array) -> Array:
        return p[1] + p[0] ** 2 * np.exp(self.logpdf(np.zeros(()), p))

    def starts(self, sample: Sample) -> list[Start]:
        return _NORMAL.starts(sample)

    def moved(self, p: Array, step: Array) -> Array:
        sharper = positive(1 + step[0])
        scale, location = p[0] / np.sqrt(sharper), p[1] + p[0] * step[1] / sharper
        # Further out than this, what is left of the bell cannot be told from an exponential.
        return np.array([scale, np.where(location > -20 * scale, location, np.nan)])


class Gamma(Family):
    """Density proportional to t^(shape − 1) · exp(−t / scale)."""

    name, parameters, shape_tells_phase = "gamma", ("shape", "scale"), True

    def logpdf(self, t: Array, p: Array) -> Array:
        return special.xlogy(p[0] - 1, t / p[1]) - t / p[1] - special.gammaln(p[0]) - np.log(p[1])

    def logsf(self, t: Array, p: Array) -> Array:
        shape, x = np.broadcast_arrays(p[0], np.maximum(t, 0) / p[1])
        result = np.empty(x.shape)
        near = x < shape + 2
        result[near] = np.log1p(-special.gammainc(shape[near], x[near]))
        result[~near] = np.log(special.gammaincc(shape[~near], x[~near]))
        if (far := (result < -690) & (x < np.inf)).any():  # R underflows, but not its first asymptotic term
            shape, x = shape[far], x[far]
            result[far] = shape * np.log(x) - x - special.gammaln(shape) - np.log(x - shape + 1)
        return result

    def ppf(self, q: Array, p: Array) -> Array:
        return p[1] * special.gammaincinv(p[0], q)

    def mean(self, p: Array) -> Array:
        return p[0] * p[1]

    def by_moments(self, sample: Sample) -> Array:
        mean, sd = sample.moments()
        return np.array([(mean / sd) ** 2, sd**2 / mean])

    def starts(self, sample: Sample) -> list[Start]:
        # Minka's approximation to the shape ("Estimating a Gamma distribution", 2002).
        mean = sample.moments()[0]
        gap = np.log(mean) - sample.moments(logs=True)[0]
        shape = (3 - gap + np.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap)
        longer = (sample.n / sample.failures) ** (1 / np.maximum(shape, 1))
        return [Start(np.array([shape, mean * longer / shape]))]

    def moved(self, p: Array, step: Array) -> Array:
        steeper = positive(1 + step[0])
        return np.array([p[0] * steeper, p[1] / steeper * np.exp(step[1] / (steeper * np.sqrt(p[0])))])

    def slopes(self, sample: Sample, p: Array, reach: Array) -> Slopes:
        """Only the shape needs differences, which saves more than half of the slow incomplete gammas."""
        lines = []
        for step in (0 * reach[0], reach[0], -reach[0]):
            value, first, second = self._by_log_scale(sample, self.moved(p, np.array([step, 0 * step])))
            unit = (1 + step) * np.sqrt(p[0])
            lines.append(np.array([value, first / unit, second / unit**2]))
        here, ahead, behind = lines
        rise, twist, _ = (ahead - behind) / (2 * reach[0])
        bend = (ahead[0] + behind[0] - 2 * here[0]) / reach[0] ** 2
        return Slopes(here[0], np.array([rise, here[1]]).T, np.array([[bend, twist], [twist, here[2]]]).T)

    def _by_log_scale(self, sample: Sample, p: Array) -> Array:
        """The log-likelihood, with its first and second derivative in the logarithm of the scale."""
        sums = np.zeros((3, len(sample)))
        sums[0] = sample.log_widths
        if rows := sample.exact:
            x = rows.times[0] / rows.spread(p[1])
            x, logs, norm = rows.total(x), rows.total(np.log(x)), special.gammaln(p[0]) + np.log(p[1])
            sums += [(p[0] - 1) * logs - x - rows.units * norm, x - rows.units * p[0], -x]
        for rows, sign in ((sample.between, 1), (sample.working, 1), (sample.entered, -1)):
            if rows:
                each = rows.spread(p)
                ends, x = self.logsf(rows.times, each), np.maximum(rows.times, 0) / each[1]
                value = log_difference(ends) if len(ends) == 2 else ends[0]
                # Each end pulls by its density over the row's probability.
                pull = np.exp(each[0] * np.log(x) - x - rows.spread(special.gammaln(p[0])) - value)
                pull[1:] *= -1
                first, second = pull.sum(axis=0), (pull * (x - each[0])).sum(axis=0)
                sums += [sign * rows.total(term) for term in (value, first, second - first**2)]
        return sums


class Frechet(LocationScale):
    """F = exp(−(t / scale)^−shape)."""

    name = "frechet"

    def density_terms(self, z: Array) -> Terms:
        fall = -np.exp(-z)
        return fall - z, -1 - fall, fall

    def standard_logsf(self, z: Array) -> Array:
        return _log_one_less(-np.exp(-z))

    def standard_ppf(self, q: Array) -> Array:
        return -np.log(-np.log(q))

    def mean(self, p: Array) -> Array:
        return np.where(p[0] > 1, p[1] * special.gamma(1 - 1 / p[0]), np.inf)


class Pareto(LocationScale):
    """R = (scale / t)^shape from t = scale on."""

    name, bounded = "pareto", True

    def density_terms(self, z: Array) -> Terms:
        return np.where(z >= 0, -z, -np.inf), np.array(-1.0), np.array(0.0)

    def standard_logsf(self, z: Array) -> Array:
        return -np.maximum(z, 0)

    def standard_ppf(self, q: Array) -> Array:
        return -np.log1p(-q)

    def mean(self, p: Array) -> Array:
        return np.where(p[0] > 1, p[1] * p[0] / (p[0] - 1), np.inf)

    def starts(self, sample: Sample) -> list[Start]:
        # The scale is where the first failure, or its interval, begins; or else inside that interval.
        begins, ends = sample.first_failure(0).clip(0), sample.first_failure(1)
        inside = np.where(begins < ends, (begins + ends) / 2, np.nan)
        mean, sd = sample.moments(logs=True)
        return [_from_edge(positive(begins), mean, sd, held=True), _from_edge(inside, mean, sd)]


class Power(LocationScale):
    """F = (t / scale)^shape up to t = scale."""

    name, bounded = "power", True

    def density_terms(self, z: Array) -> Terms:
        return np.where(z <= 0, z, -np.inf), np.array(1.0), np.array(0.0)

    def standard_logsf(self, z: Array) -> Array:
        return _log_one_less(np.minimum(z, 0))

    def standard_ppf(self, q: Array) -> Array:
        return np.log(q)

    def mean(self, p: Array) -> Array:
        return p[1] * p[0] / (p[0] + 1)

    def starts(self, sample: Sample) -> list[Start]:
        # The scale is where the last failure, or its interval, ends; inside that; or, with survivors, beyond.
        oldest, ends = sample.oldest, sample.last_failure(1)
        mean, sd = sample.moments(logs=True)
        inside = np.where(oldest < ends, (oldest + ends) / 2, np.nan)
        beyond = np.maximum(oldest, ends) * np.exp(sd * positive(sample.working.units) / sample.n)
        return [
            _from_edge(ends, mean, sd, held=True),
            _from_edge(inside, mean, sd),
            _from_edge(beyond, mean, sd),
        ]


class ShockWear(Family):
    """Shocks at a constant `rate`, and normal wear: R = exp(−rate · t) · (1 − Φ((t − location) / scale))."""

    name, parameters, least_failures = "shock_wear", ("scale", "location", "rate"), 10

    def logpdf(self, t: Array, p: Array) -> Array:
        shock = np.log(p[2]) + _NORMAL.logsf(t, p)
        return np.logaddexp(shock, _NORMAL.logpdf(t, p)) - p[2] * t

    def logsf(self, t: Array, p: Array) -> Array:
        return _NORMAL.logsf(t, p) - p[2] * np.maximum(t, 0)

    def ppf(self, q: Array, p: Array) -> Array:
        by_wear, wanted = _NORMAL.ppf(q, p), np.log1p(-q)
        latest = np.minimum(by_wear, -wanted / p[2])
        return np.where(by_wear > 0, bisect(lambda t: wanted - self.logsf(t, p), 0, latest), by_wear)

    def mean(self, p: Array) -> Array:
        z, shocks = p[1] / p[0], p[2] * p[0]
        outlived = special.log_ndtr(z - shocks) - special.log_ndtr(z) + shocks * (shocks / 2 - z)
        return -special.ndtr(z) * np.expm1(outlived) / p[2]

    def starts(self, sample: Sample) -> list[Start]:
        # Wear may account for most failures, or only for the last few.
        mean, sd = sample.moments()
        rate = sample.failures / sample.time_on_test
        late = np.array([sd / 2, (mean + 3 * sample.oldest) / 4, 0.7 * rate])
        return [Start(np.array([0.7 * sd, mean + sd / 2, 0.2 * rate])), Start(late)]

    def moved(self, p: Array, step: Array) -> Array:
        scale, location = _NORMAL.moved(p, step)
        rate = p[2] * np.exp(step[2])
        # The likelihood grows without bound as wear narrows to a spike on the last failure. That is no
        # estimate; nor is one without shocks, or one in which wear sets in before the unit is new.
        sound = (location < 200 * scale) & (location > scale) & (rate * location > 1e-6)
        return np.where(sound, np.array([scale, location, rate]), np.nan)


def _log_one_less(log: Array) -> Array:
    """log(1 − exp(log)), accurate at both ends."""
    return np.where(log < -0.7, np.log1p(-np.exp(log)), np.log(-np.expm1(log)))


def _from_edge(scale: Array, log_mean: Array, log_sd: Array, *, held: bool = False) -> Start:
    return Start(np.array([1 / np.maximum(abs(log_mean - np.log(scale)), log_sd), scale]), held)


_NORMAL = Normal()
_ALL = (
    Exponential(),
    Weibull(),
    _NORMAL,
    TruncatedNormal(),
    Lognormal(),
    Gamma(),
    Pareto(),
    Frechet(),
    Power(),
    ShockWear(),
)
BY_NAME: dict[str, Family] = {family.name: family for family in _ALL}
FAMILIES = tuple(BY_NAME)
