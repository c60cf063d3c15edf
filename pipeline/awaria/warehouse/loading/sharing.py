"""Storing once a record that several exports hold.

A shared record points to an earlier file's. So before a file is removed or matched afresh, it and all later
files get their records back, and afterwards they share again.
"""

from awaria.resources import sql_text
from awaria.warehouse.database import Connection


def share_from(con: Connection, load_order: int) -> None:
    if con.execute(f"from source_files where load_order >= {load_order} and rows_known > 0").fetchall():
        con.execute(sql_text("loading/share").format(load_order=load_order))


def unshare_from(con: Connection, load_order: int) -> None:
    later = f"select file_id from source_files where load_order >= {load_order}"
    if con.execute(f"from shared_records where file_id in ({later}) limit 1").fetchall():
        con.execute(sql_text("loading/unshare").format(load_order=load_order))
