"""Short answers about a workspace, for the terminal and for a run's record."""

from typing import Any, NamedTuple

from awaria.files import Folder, sha256_of
from awaria.resources import DEMO_FILES
from awaria.warehouse import database

# Well-filled columns with a few values, which may tell kinds of equipment apart.
_UNUSED_COLUMNS = """
    select '"' || entry.key || '"'
    from (select unnest(map_entries(other)) as entry from (select other from assets limit 20000))
    where not exists (from results.allowances where is_column)
    group by entry.key
    having count(distinct entry.value) between 2 and 30
        and count(*) >= 0.8 * (select least(20000, count(*)) from assets)
    order by entropy(entry.value) desc, entry.key
    limit 8"""


class Ranking(NamedTuple):
    columns: list[str]
    rows: list[tuple[Any, ...]]
    cautions: list[str]
    """What someone who reads it without the report must know."""


def ranking(folder: Folder) -> Ranking:
    with database.reading(folder) as con:
        result = con.sql("""
            select
                rank, site, failures, round(expected, 1) as expected, round(ratio, 2) as ratio,
                round(ratio_low, 2) as ratio_low, round(ratio_high, 2) as ratio_high, verdict, caution
            from site_ranking order by rank""")
        return Ranking(result.columns, result.fetchall(), _cautions(con))


def _cautions(con: database.Connection) -> list[str]:
    sites, sized, strays, silent = con.execute("""
        select
            (select count(*) from site_ranking),
            (select coalesce(bool_or(exposure_unit <> 'site'), false) from reliability_indicators),
            coalesce(sum(records) filter (finding = 'stray'), 0),
            count(*) filter (finding in ('silence', 'began_late', 'gone_silent', 'log_ended'))
        from data_quality""").fetchall()[0]
    simulated, own = demo_and_own_files(con)
    columns = [name for (name,) in con.execute(_UNUSED_COLUMNS).fetchall()]
    lines = []
    if simulated and own:
        lines.append(
            "This workspace mixes your files with the demo's simulated ones. Use another folder: -w DIR."
        )
    if not sized and sites > 1:
        lines.append(
            "No asset register applies, so sizes are not allowed for: a large site ranks as a bad one."
        )
    if strays:
        lines.append(
            f"Stray rows, dated far from the rest, left out: {strays}. Pass --from and --to to take them in."
        )
    if silent:
        lines.append(f"Silences too long to be chance: {silent}. `awaria sql silences` lists them.")
    if columns and sites > 1:
        lines.append(
            f"With --allow-for, the ranking can also allow for the register's {', '.join(columns)}. "
            "Name no column that was filled in after the failures, such as a condition score: "
            "it would explain them away."
        )
    return lines


def demo_and_own_files(con: database.Connection) -> tuple[int, int]:
    """How many of the loaded files are the demo's, and how many are not."""
    demo = {sha256_of(path) for path in DEMO_FILES}
    loaded = con.execute("select sha256 from source_files where status <> 'refused'").fetchall()
    simulated = sum(digest in demo for (digest,) in loaded)
    return simulated, len(loaded) - simulated


def as_rows(con: database.Connection, query: str, *parameters: Any) -> list[dict[str, Any]]:
    result = con.execute(query, parameters)
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]


def files_on_record(con: database.Connection, folder: Folder) -> list[dict[str, Any]]:
    """The rows of ingest_log.

    A refusal is dropped once its path is read again, and is outstanding until the file is gone.
    """
    rows = as_rows(
        con,
        """
        select ingest_log.*, path, sha256, left(sha256, 8) as checksum, options
        from ingest_log join source_files using (file_id)
        qualify ingest_log.status <> 'refused' or file_id = max(file_id) over (partition by path)
        order by file_id""",
    )
    return [
        row | {"is_outstanding": row["status"] == "refused" and (folder.root / row["path"]).exists()}
        for row in rows
    ]


def silent_sites(folder: Folder) -> list[tuple[Any, ...]]:
    """Each site whose records stop, beyond chance, before the fleet's do; with the first silent day."""
    with database.reading(folder) as con:
        return con.execute(
            "select site, min(first_at) from data_quality "
            "where finding in ('gone_silent', 'log_ended') group by all order by all"
        ).fetchall()
