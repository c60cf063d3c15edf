"""Write docs/dictionary.md from the comments of the views."""

import tempfile
from pathlib import Path

from awaria import Workspace

PAGE = Path(__file__).with_name("dictionary.md")


def dictionary() -> str:
    with tempfile.TemporaryDirectory() as folder:
        columns = Workspace(folder).sql("dictionary")
        views = Workspace(folder).sql(
            "select view_name, comment from duckdb_views() where not internal order by 1"
        )
    lines = [
        "# Data dictionary",
        "",
        "Made by `python docs/make_dictionary.py` from the comments in `sql/views`.",
    ]
    for view, grain in views.itertuples(index=False):
        lines += ["", f"## {view}", "", grain, "", "| Column | Type | Meaning |", "|---|---|---|"]
        own = columns[columns["view"] == view]
        lines += [f"| `{row.column}` | {row.type} | {row.meaning} |" for row in own.itertuples()]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(dictionary(), encoding="utf-8", newline="\n")
