"""Stretches of a log with too few records to be chance. Days are whole numbers, sorted and distinct."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Days = NDArray[np.int64]

_SHORTEST_SILENCE_DAYS = 14
_CHANCE, _CHANCE_IN_BURSTS = 1e-5, 1e-4
_FEWEST_EVENTS = 20
_SUSPECTS = 3
_FEWEST_WEEKS, _NEAREST_DAYS = 10, 20


def longest_chance_gap(days: Days, records: int) -> float:
    """The longest silence, in days, that a log as busy as this one could show by chance.

    Records come in bursts, so the events counted are days with a record,
    or a third of the records if that is more.
    """
    events = max(len(days), records / 3)
    if events < _FEWEST_EVENTS:
        return np.inf
    gaps = np.sort(np.diff(days))
    # The few longest gaps are the suspects: they must not set the pace that they are judged by.
    suspects = min(_SUSPECTS, len(gaps) // 10)
    busy_days = gaps[: len(gaps) - suspects].sum() + 1
    return max(_SHORTEST_SILENCE_DAYS, float(np.log(events / _CHANCE) * busy_days / events))


def longest_lull(days: Days, records: Days) -> float:
    """As `longest_chance_gap`, with the benefit of the doubt for a log of large bursts and long lulls."""
    chance = longest_chance_gap(days, int(records.sum()))
    if np.isinf(chance):
        return chance
    gaps = np.diff(days, prepend=days[0])
    # Where long gaps are common they are the log's habit, and only one far longer still stands out.
    usual = np.sort(gaps)[-min(len(gaps), _SUSPECTS + 1)]
    clock = np.cumsum(np.minimum(gaps, usual))
    bursts = _bursts(clock, records)
    # The wait for the next burst when their rate is itself estimated from so few.
    between_bursts = (clock[-1] + 1) * ((bursts / _CHANCE_IN_BURSTS) ** (1 / bursts) - 1)
    return max(chance, 2.5 * usual, between_bursts)


def silences(days: Days, records: Days, first: int, end: int) -> list[tuple[int, int]]:
    """The (first, last) days of each silence beyond chance between day `first` and the day before `end`."""
    edges = np.concatenate([[first - 1], days, [end]])
    long = np.flatnonzero(np.diff(edges) - 1 > longest_lull(days, records))
    return [(int(edges[i] + 1), int(edges[i + 1] - 1)) for i in long]


def is_unlogged(edge: Days, days: Days, records: Days, others: Days) -> bool:
    """Whether a site was not logging on the days of `edge`: before its first record, or after its last.

    `others` has the other sites' records on every day. The edge must be beyond chance by the calendar and
    also by their clock, so that a quiet season is no end of logging. A site that was as silent before may be
    idle.
    """
    if len(np.unique(days // 7)) < _FEWEST_WEEKS or len(edge) < _SHORTEST_SILENCE_DAYS:
        return False
    if len(edge) < 1.5 * np.diff(days).max():
        return False
    # Logging starts or stops at once. A rate that grows or fades slowly is low beside the edge too.
    near = max(_NEAREST_DAYS, len(days) // 3)
    days, records = (values[:near] if edge[0] < days[0] else values[-near:] for values in (days, records))
    during = slice(days[0], days[-1] + 1)
    pace = np.minimum(others, max(1, np.quantile(others, 0.99)))  # a storm is not a long time
    share = min(len(edge) / len(pace[during]), pace[edge].sum() / max(1, pace[during].sum()))
    return bool((1 + share) ** -min(len(days), _bursts(days - days[0], records)) < _CHANCE_IN_BURSTS)


def _bursts(days: Days, records: Days) -> float:
    """How many independent events the records are worth, by their scatter between weeks."""
    weekly = np.bincount(days // 7, weights=records)
    return max(1.0, records.sum() / max(1.0, weekly.var() / weekly.mean()))


def joined(starts: Days, stops: Days, reach: int) -> Iterator[tuple[int, int]]:
    """The union of stretches sorted by start, bridging gaps of up to `reach`."""
    covered = np.maximum.accumulate(stops)
    opens = np.flatnonzero(np.append(True, starts[1:] - covered[:-1] > reach))
    return zip(starts[opens].tolist(), covered[np.append(opens[1:], len(starts)) - 1].tolist(), strict=True)


def without_strays(days: Days, records: Days) -> slice:
    """The days of the log proper, less a few records far before or after it."""
    early = _stray_days(days, records)
    late = _stray_days(-days[early:][::-1], records[early:][::-1])
    return slice(early, len(days) - late)


def _stray_days(days: Days, records: Days) -> int:
    """How many leading days are strays: at most 2% of the records, twenty times sparser than the rest.

    They must also stretch the log by a quarter, or be a mere handful across a silence beyond chance.
    """
    before = np.cumsum(records)[:-1]
    after = records.sum() - before
    lead, rest = days[1:] - days[0], days[-1] - days[1:] + 1
    cut_off = (before <= _SUSPECTS) & (np.diff(days) > longest_chance_gap(days, int(records.sum())))
    sparse = (before <= 0.02 * records.sum()) & (before / lead < after / rest / 20)
    possible = sparse & (lead >= 30) & (cut_off | (lead >= 0.25 * rest))
    if not possible.any():
        return 0
    likelihood = before * np.log(before / lead) + after * np.log(after / rest)
    return int(np.argmax(np.where(possible, likelihood, -np.inf))) + 1
