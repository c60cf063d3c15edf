"""Prefect flows, schedules and Dask: the only code that imports them."""
