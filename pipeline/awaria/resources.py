"""Where the bundled sql/ and data/ folders are: inside the wheel, or at the top of a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parents[1]

SQL = _ROOT / "sql"
DATA = _ROOT / "data"
DEMO = DATA / "demo"
DEMO_FILES = tuple(
    DEMO / name for name in ("assets.csv", "sites.csv", "outages_mines.csv", "outages_network.xlsx")
)


def sql_text(name: str) -> str:
    """A bundled file, named by its path within sql/, with no ending."""
    return (SQL / f"{name}.sql").read_text(encoding="utf-8")
