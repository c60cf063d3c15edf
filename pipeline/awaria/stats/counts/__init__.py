"""Failures counted in bins of time: the laws, their fit and tests, and trend and season."""

from awaria.stats.counts.laws import at_least

__all__ = ["at_least"]
