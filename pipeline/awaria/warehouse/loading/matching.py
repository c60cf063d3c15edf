"""Setting each log's records against those loaded before it. The rules are in sql/loading/matches.sql."""

from awaria.resources import sql_text
from awaria.warehouse.database import Connection
from awaria.warehouse.loading.sharing import unshare_from

# Further apart than this, two records with one event id are taken to be of different years.
_ID_REACH = "interval 180 day"


def match_from(con: Connection, load_order: int) -> None:
    """Decide afresh which records are current, for the file at this place in the order and all later ones."""
    unshare_from(con, load_order)
    earlier = f"(select file_id from source_files where load_order < {load_order})"
    con.execute(
        f"delete from replaced_records where by_file_id not in {earlier};"
        f"delete from doubtful_records where file_id not in {earlier};"
        f"update source_files set rows_known = 0 where load_order >= {load_order}"
    )
    overlapping = con.execute(f"""
        select new.file_id, new.load_order,
            greatest(new.first_start, min(old.first_start) - {_ID_REACH}),
            least(new.last_start, max(old.last_start) + {_ID_REACH})
        from source_files new
        join source_files old on old.load_order < new.load_order
            and old.first_start <= new.last_start + {_ID_REACH}
            and old.last_start >= new.first_start - {_ID_REACH}
        where new.load_order >= {load_order}
        group by new.file_id, new.load_order, new.first_start, new.last_start
        order by new.load_order""").fetchall()
    for file_id, order, first, last in overlapping:
        names = {"file_id": file_id, "load_order": order, "reach": _ID_REACH}
        names |= {"first": f"timestamp '{first}'", "last": f"timestamp '{last}'"}
        [(candidates,)] = con.execute(sql_text("loading/candidates").format(**names)).fetchall()
        if candidates:
            con.execute(sql_text("loading/matches").format(**names))
        con.execute("drop table candidates")


def changes_by(con: Connection, file_id: int) -> tuple[int, int, int]:
    """How many of a file's rows were known, corrected an earlier one, and may repeat one."""
    return con.execute(f"""
        select
            (select rows_known from source_files where file_id = {file_id}),
            (select count(*) from replaced_records where by_file_id = {file_id} and is_corrected),
            (select count(*) from doubtful_records where file_id = {file_id})""").fetchall()[0]
