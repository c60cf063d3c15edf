"""Lifetime distributions, fitted to many groups at once and tested.

`sample` holds the data and `families` the formulas. `estimate` climbs the likelihood (`maximise`),
`limits` bounds the result and `choice` picks a family. `goodness` measures the `gaps` between data and
fit, and judges them against `nulls` simulated under the data's own `design`.
"""
