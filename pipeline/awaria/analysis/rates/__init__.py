"""The one model of failure rates, and from it the ranks, trends, forecasts and assets' risks."""
