"""How well each chosen family fits: one grade, and for `fit` the words that go with it."""

import numpy as np
import pandas as pd

from awaria.fitting.descriptions import survival_curves
from awaria.fitting.groups import Groups

_DECIDING = ("ks", "chi2", "ad")  # the sign test is too weak to have a say
# With thousands of rows every model is rejected; one that stays this close to the data still serves.
_TOLERABLE_GAP = 0.05
_ENOUGH_TO_CONTRADICT = 30
_MOST_NAMED = 5


def graded(fits: pd.DataFrame, tests: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """`fits` with a `grade` for each chosen family."""
    keys = [*by, "family"]
    found = _deciding(tests).groupby(keys, observed=True, dropna=False)
    found = found.agg(tests=("reject", "size"), against=("reject", "sum"), gap=("largest_gap", "max"))
    own = fits[keys].merge(found.reset_index(), on=keys, how="left")
    tried, against, gap = (own[name].astype(float).fillna(0).to_numpy() for name in found)
    few = np.minimum(fits["n"], fits["failures"]).to_numpy() < _ENOUGH_TO_CONTRADICT
    grade = np.select(
        [tried == 0, (against == 0) & few, against == 0, (against == 1) & (tried > 1), gap <= _TOLERABLE_GAP],
        ["untested", "not_contradicted", "good", "disputed", "close"],
        "poor",
    )
    return fits.assign(grade=pd.Series(grade, fits.index, object).where(fits["chosen"], None))


def _deciding(tests: pd.DataFrame) -> pd.DataFrame:
    return tests[tests["test"].isin(_DECIDING) & tests["reject"].notna()]


def objections(fits: pd.DataFrame, tests: pd.DataFrame, by: list[str], *, all_families: bool) -> list[str]:
    """A sentence for each group whose chosen family some test rejects.

    `all_families` says that every standard family was fitted and tested.
    """
    tests = _deciding(tests).merge(graded(fits, tests, by)[[*by, "family", "grade"]], on=[*by, "family"])
    groups = Groups(tests, by)
    notes = {
        groups.name(code): _objection(tests.iloc[rows], all_families)
        for code, rows in enumerate(groups.rows())
    }
    return _named(notes, "; see --show tests")


def _objection(tests: pd.DataFrame, all_families: bool) -> str | None:
    own = tests[tests["grade"].notna()]
    if not own["reject"].any():
        return None
    family, grade = own[["family", "grade"]].iloc[0]
    gap = f"Its largest gap in F is {own['largest_gap'].max():.2g}"
    against, others = (", ".join(own["test"][own["reject"] == side]) for side in (True, False))
    if grade == "disputed":
        return f"the tests disagree on {family}, which is rejected by {against}, but not by {others}. {gap}."
    if grade == "close":
        return f"{family} is rejected by {against}. {gap}, which is near enough for planning."
    if all_families and (tests.groupby("family")["reject"].mean() > 0.5).all():
        return f"no standard model fits. The likeliest is {family}. {gap}."
    return f"{family} fits poorly: it is rejected by {against}. {gap}."


def beyond_the_data(frame: pd.DataFrame, fits: pd.DataFrame, by: list[str]) -> tuple[np.ndarray, list[str]]:
    """The rows of `fits` whose group never saw a tenth fail, so that B10 is a guess; and why, in words."""
    doubtful = (fits["failures"] < fits["n"] / 2) & (fits["failures"] > 0)
    groups, marked, notes = Groups(fits, by), np.zeros(len(fits), bool), {}
    samples = Groups(frame, by).rows() if doubtful.any() else []
    for code, (rows, sample) in enumerate(zip(groups.rows(), samples, strict=False)):
        if (
            doubtful.iloc[rows[0]]
            and (failed := 1 - survival_curves(frame.iloc[sample], [])["reliability"].min()) < 0.1
        ):
            marked[rows] = True
            notes[groups.name(code)] = (
                f"{failed:.1%} had failed by the last time seen: B10 and the mean life lie beyond the data."
            )
    return marked, _named(notes, "")


def _named(notes: dict[str, str | None] | dict[str, str], more: str) -> list[str]:
    lines = [": ".join(filter(None, [name, note])) for name, note in notes.items() if note]
    if len(lines) > _MOST_NAMED:
        lines[_MOST_NAMED:] = [f"and likewise for {len(lines) - _MOST_NAMED} more{more}."]
    return lines
