import pandas as pd
import pytest

from support import ROOT


@pytest.fixture
def table_path(request):
    """A bundled table, or else a public one that may not be redistributed."""

    def find(name):
        bundled = ROOT / "data" / "tables" / f"{name}.csv"
        return bundled if bundled.exists() else request.getfixturevalue("real_tables") / bundled.name

    return find


@pytest.fixture
def table(table_path):
    return lambda name: pd.read_csv(table_path(name)).rename(columns={"hours": "time"})
