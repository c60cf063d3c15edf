"""Rolling backtest of `asset_risk` on Kitchener's water mains, through `ingest` and `analyse`.

    python benchmarks/asset_backtest.py FOLDER

FOLDER holds the public log and register, which may not be redistributed. Each year of 2013 to 2022 is
forecast from the years before. The breaks that count are those of dated pipes still in the register, after
they were laid, once a day, and not cancelled.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import special

from awaria import Workspace

FILES = ("kitchener_main_breaks.csv", "kitchener_mains_register.csv")
CHOICES = {"Age": ["age"], "Age and diameter": ["age", "PIPE_SIZE"]}
KEPT = "REPAIR COMPLETED"
SHARES = (0.05, 0.1)


def breaks_by_year(folder):
    """From the files themselves, without awaria."""
    log, register = (pd.read_csv(folder / name, low_memory=False) for name in FILES)
    both = log.merge(register, left_on="ASSETID", right_on="WATMAINID")
    when, laid = (pd.to_datetime(both[name].str[:10]) for name in ("INCIDENT_DATE", "INSTALLATION_DATE"))
    both = both.assign(when=when)[(when >= laid) & (both["STATUS_x"] == KEPT)].drop_duplicates(
        ["ASSETID", "when"]
    )
    return both.groupby([both["when"].dt.year, both["ASSETID"].astype(str)]).size()


def backtest(folder, workspace, allow_for, years=range(2013, 2023)):
    """The breaks, the share of them on the first 5% and 10% of the length, and the Poisson deviance."""
    breaks, caught, total, deviance = breaks_by_year(folder), np.zeros(len(SHARES)), 0, 0
    for year in years:
        workspace.analyse(to=f"{year - 1}-12-31", allow_for=allow_for)
        risk = workspace.sql("from asset_risk where age_years is not null order by rank")
        came = breaks[year].reindex(risk["asset_id"], fill_value=0).to_numpy()
        length = risk["quantity"].cumsum() / risk["quantity"].sum()
        caught += [came[length <= share].sum() for share in SHARES]
        total += came.sum()
        deviance += 2 * special.kl_div(came, risk["expected"]).sum()
    return total, *(caught / total), deviance


def main(folder):
    met = True
    print("| Allowed for | Breaks | On the first 5% of length | On the first 10% | Poisson deviance |")
    print("|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as root:
        workspace = Workspace(root)
        workspace.ingest(folder / FILES[0], only={"STATUS": [KEPT]})
        workspace.ingest(folder / FILES[1])
        for name, allow_for in CHOICES.items():
            total, five, ten, deviance = backtest(folder, workspace, allow_for)
            print(f"| {name} | {total} | {five:.1%} | {ten:.1%} | {deviance:,.0f} |", flush=True)
            met &= five >= 0.3 and ten >= 0.49 and deviance < 5900
    return met


if __name__ == "__main__":
    sys.exit(not main(Path(sys.argv[1])))
