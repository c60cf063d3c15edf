"""`awaria run`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from awaria.cli import reading_options as reading
from awaria.cli.analyse import print_ranking
from awaria.cli.options import HERE, AllowFor, Bin, Dask, Direct, From, Lang, Rules, Site, To, WorkspaceDir
from awaria.cli.output import warn
from awaria.reading.options import ReadOptions

if TYPE_CHECKING:
    from awaria.flows.job import Outcome


@reading.with_reading_options
def run(
    paths: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[PATH...]", help="Files or folders; inbox/ if none.", readable=False),
    ] = None,
    *,
    options: ReadOptions,
    bin_: Bin = None,
    first: From = None,
    last: To = None,
    rules: Rules = None,
    allow_for: AllowFor = None,
    lang: Lang = None,
    site: Site = None,
    direct: Direct = False,
    dask: Dask = None,
    workspace: WorkspaceDir = HERE,
) -> None:
    """Ingest, analyse and report, as a Prefect flow.

    Uses PREFECT_API_URL if it is set, else a server of its own for the length of the run.

    \b
    awaria run outages.xlsx assets.csv -w my-fleet
    awaria run --direct --lang pl
    """
    from awaria.flows import job as steps

    job = steps.Job(
        workspace.resolve(),
        tuple(paths or ()),
        options,
        {"bin": bin_, "from": first, "to": last, "rules": rules, "allow_for": allow_for or None},
        lang,
        site,
        dask,
    )
    steps.check(job)
    if direct:
        outcome = steps.run(job, _print_files)
    else:
        from awaria.flows.server import prefect_api

        with prefect_api(job.folder, scheduling=False) as api:
            from awaria.flows.main_flow import run_as_flow

            api.wait(meanwhile=steps.HEAVY_MODULES)
            outcome = run_as_flow(job, _print_files)
    if outcome.has_results:
        print()
        print_ranking(job.workspace)
        print("\nWrote:" if outcome.reports else "\nUp to date:")
        for path in outcome.reports or job.folder.report_files:
            print(f"  {workspace / path.relative_to(job.workspace)}")
    for line in outcome.undelivered:
        warn(line)
    if any(file.status == "refused" for file in outcome.files):
        raise typer.Exit(1)


def _print_files(outcome: "Outcome") -> None:
    reading.print_results(outcome.files)
    for path in outcome.waiting:
        warn(f"{path.name}: is still being copied, and is left for the next run.")
