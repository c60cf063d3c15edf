"""What the tests of fit say against the fitted families, in words."""

import pandas as pd

from awaria.fitting.groups import Groups

DECIDING = ("ks", "chi2", "ad")  # the sign test is too weak to have a say
_MOST_NAMED = 5


def objections(fits: pd.DataFrame, tests: pd.DataFrame, by: list[str], *, all_families: bool) -> list[str]:
    """A sentence for each group whose chosen family some test rejects.

    `all_families` says that every standard family was fitted and tested.
    """
    tests = tests[tests["test"].isin(DECIDING) & tests["reject"].notna()]
    tests = tests.merge(fits[[*by, "family", "chosen"]], on=[*by, "family"])
    groups, notes = Groups(tests, by), []
    for code, rows in enumerate(groups.rows()):
        if note := _objection(tests.iloc[rows], all_families):
            notes.append(": ".join(filter(None, [groups.name(code), note])))
    if len(notes) > _MOST_NAMED:
        notes[_MOST_NAMED:] = [f"and likewise for {len(notes) - _MOST_NAMED} more; see --show tests."]
    return notes


def _objection(tests: pd.DataFrame, all_families: bool) -> str | None:
    own = tests[tests["chosen"]]
    if not own["reject"].any():
        return None
    family, gap = own["family"].iloc[0], f"Its largest gap in F is {own['largest_gap'].max():.2g}."
    against, others = (", ".join(own["test"][own["reject"] == side]) for side in (True, False))
    if all_families and (tests.groupby("family")["reject"].mean() > 0.5).all():
        return f"no standard model fits. The likeliest is {family}. {gap}"
    if others:
        return f"the tests disagree on {family}, which is rejected by {against}, but not by {others}. {gap}"
    return f"{family} is rejected by {against}. {gap}"
