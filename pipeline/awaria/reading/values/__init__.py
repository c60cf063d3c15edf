"""Cells to dates, durations and numbers, in Python and in SQL."""
