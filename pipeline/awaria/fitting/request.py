"""One run of `fit`: a file read, and the table and the chart that were asked for."""

import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import pandas as pd

from awaria.errors import InputError, UsageError
from awaria.files import replacing
from awaria.fitting import descriptions
from awaria.fitting.fields import parse_map, unread_event_column, unread_size_column, with_fields
from awaria.fitting.groups import Groups
from awaria.fitting.lifetimes import Method, Plan, analyse_lifetimes
from awaria.fitting.verdicts import beyond_the_data, objections
from awaria.reading.files.dataframes import read_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FOR_COUNTS = ("fits", "tests", "summary", "trend")
_FROM_FITS = ("fits", "tests", "renewal", "replacement")
_PICTURES = (".png", ".svg", ".pdf")
_MOST_TESTED_UNASKED = 200  # groups; testing a fit takes a hundred times as long as making it


@dataclass(frozen=True)
class Request:
    """The options of `awaria fit`."""

    file: Path
    show: str
    counts: bool
    mapping: list[str]
    by: list[str]
    families: list[str] | None
    method: Method
    plan: Plan | None
    cost_ratio: float | None
    plot: Path | None
    for_reading: bool
    """Whether a person reads the table, and not a program."""

    def answer(self) -> tuple[pd.DataFrame, list[str]]:
        """The table to show, and notes for the user. The chart, if any, is written on the way."""
        self._check()
        mapping, table = parse_map(self.mapping), read_table(self.file)
        try:
            if table.empty:
                raise InputError("there are no rows under the header.")
            return self._answer(*with_fields(table, mapping, self.by))
        except UsageError:
            raise
        except InputError as error:
            raise InputError(f"{self.file}: {error}") from error

    def _check(self) -> None:
        if self.counts and self.show not in _FOR_COUNTS:
            raise UsageError(f"With --counts, --show takes one of: {', '.join(_FOR_COUNTS)}.")
        if self.plan and (self.counts or self.show != "fits" or self.plot):
            raise UsageError("--plan gives limits for lifetimes, with --show fits and no --plot.")
        if (self.cost_ratio is None) == (self.show == "replacement"):
            raise UsageError(
                "--show replacement and --cost-ratio go together. "
                "The ratio is the cost of a failure over the cost of a planned replacement."
            )
        if self.plot and self.show in ("trend", "mcf") and not self.counts:
            raise UsageError(f"--plot draws lifetimes or counts, and does not go with --show {self.show}.")
        if self.plot and self.plot.suffix.lower() not in _PICTURES:
            raise UsageError(f"--plot needs a file name that ends in one of: {', '.join(_PICTURES)}.")

    def _answer(self, frame: pd.DataFrame, by: list[str]) -> tuple[pd.DataFrame, list[str]]:
        notes = []
        if not self.counts and (column := unread_event_column(frame, by)):
            notes.append(
                f'every row was taken as a failure. If "{column}" holds 1 for failed and 0 for still '
                f'working, pass --map "event={column}". If 1 means still working, reverse it first.'
            )
        field = "exposure" if self.counts else "count"
        if column := unread_size_column(frame, by, field):
            notes.append(
                f'every row has the {field} 1. If "{column}" gives it, pass --map "{field}={column}".'
            )
        if self.show not in _FROM_FITS and not self.plot:
            return self._without_fits(frame, by), notes
        fits, tests = self._fit(frame, by)
        if not self.counts and "resolution" not in frame.columns and fits["resolution"].any():
            notes.append(
                "times that are plainly rounded were fitted as intervals; see `resolution` in the fits. "
                'A column "resolution" of zeros keeps them exact.'
            )
        notes += objections(fits, tests, by, all_families=self.show == "tests" and not self.families)
        if self.show == "fits" and not self.counts and not self.plan:
            beyond, cautions = beyond_the_data(frame, fits, by)
            notes += cautions
            if self.for_reading:
                fits.loc[beyond, fits.columns.str.match("b10|mean")] = None
        if self.plot:
            notes += self._draw(self.plot, frame, fits, by)
        if self.show in ("renewal", "replacement"):
            return self._policy(fits, by), notes
        shown = {"fits": fits, "tests": tests}
        return shown[self.show] if self.show in shown else self._without_fits(frame, by), notes

    def _fit(self, frame: pd.DataFrame, by: list[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
        tested: Literal["all", "chosen", "none"] = "all"
        if self.show != "tests":
            tested = "none" if self.plan or Groups(frame, by).count > _MOST_TESTED_UNASKED else "chosen"
        if self.counts:
            from awaria.fitting.counts import analyse_counts

            return analyse_counts(frame, by, self.families, method=self.method, tested=tested)
        return analyse_lifetimes(frame, by, self.families, method=self.method, tested=tested, plan=self.plan)

    def _without_fits(self, frame: pd.DataFrame, by: list[str]) -> pd.DataFrame:
        if self.counts and self.show == "summary":
            return descriptions.count_summaries(frame, by)
        if self.counts:
            from awaria.fitting.counts_trend import count_trends

            return count_trends(frame, by)
        if self.show in ("trend", "mcf"):
            from awaria.fitting.repairable import mean_cumulative, trend_tests

            return trend_tests(frame, by) if self.show == "trend" else mean_cumulative(frame, by)
        describe = {
            "summary": descriptions.summaries,
            "life-table": descriptions.life_tables,
            "survival": descriptions.survival_curves,
        }
        return describe[self.show](frame, by)

    def _policy(self, fits: pd.DataFrame, by: list[str]) -> pd.DataFrame:
        """For the families that were named, or else for the chosen one."""
        from awaria.fitting.repairable_policy import renewal_table, replacement_ages

        lives = fits[fits["status"] == "ok"] if self.families else fits[fits["chosen"]]
        if lives.empty:
            raise InputError("no lifetime could be fitted. See `status` with --show fits.")
        if self.cost_ratio is None:
            return renewal_table(lives, by)
        return replacement_ages(lives, by, cost_ratio=self.cost_ratio)

    def _draw(self, target: Path, frame: pd.DataFrame, fits: pd.DataFrame, by: list[str]) -> list[str]:
        from awaria.fitting.counts_plot import plot_counts
        from awaria.fitting.lifetime_plot import MOST_GROUPS, plot_lifetimes

        with warnings.catch_warnings(), replacing(target) as draft:
            warnings.simplefilter("ignore", UserWarning)  # matplotlib's, on letters that its font lacks
            figure: Figure = (plot_counts if self.counts else plot_lifetimes)(frame, fits, by)
            figure.savefig(draft, dpi=110)
        groups = len(fits) // fits["family"].nunique()
        return [f"the chart shows the first {MOST_GROUPS} of {groups} groups."] * (groups > MOST_GROUPS)
