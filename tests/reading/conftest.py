import pytest

from awaria.errors import InputError
from awaria.files import Folder
from awaria.reading.files.sources import Source
from awaria.reading.options import ReadOptions, Rules
from awaria.reading.parsed import parse
from awaria.reading.reader import Job
from awaria.reading.staging import literal, scratch, staging
from awaria.warehouse import loading
from support import prepared


class Bench:
    """A workspace, and a folder for files beside it."""

    def __init__(self, root, client):
        self.root, self.client = root, client
        self.folder = Folder(prepared(root / "workspace"))

    def write(self, content, name="log.csv"):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def settings(self, text):
        self.write(text, "workspace/awaria.toml")

    def ingest(self, *paths, **options):
        return loading.ingest(self.folder, paths, ReadOptions(**options))

    def load(self, content, name="log.csv", **options):
        [result] = self.ingest(self.write(content, name), **options)
        assert result.status == "loaded", result.message
        return result

    def refusal(self, content, name="log.csv", **options):
        [result] = self.ingest(self.write(content, name), **options)
        assert result.status == "refused", result.notes
        return result.message

    def rows(self, query):
        """As another DuckDB client sees them."""
        self.client.execute(f"attach {literal(self.folder.warehouse)} as seen (read_only); use seen")
        try:
            return self.client.execute(query).fetchall()
        finally:
            self.client.execute("use memory; detach seen")

    def column(self, query):
        return [row[0] for row in self.rows(query)]

    def outages(self, columns):
        """Rows, or values if one column is asked for."""
        rows = self.rows(f"select {columns} from outages order by started_at, record_id")
        return [row if len(row) > 1 else row[0] for row in rows]


@pytest.fixture(scope="session")
def new_bench(tmp_path_factory):
    with scratch() as client:
        yield lambda: Bench(tmp_path_factory.mktemp("bench"), client)


@pytest.fixture
def bench(new_bench):
    return new_bench()


@pytest.fixture(scope="session")
def read():
    """Reads bytes or text with no warehouse, and gives the records as dicts. Raises the refusal."""
    con = scratch()

    def records(content, **options):
        source = Source("log", content if isinstance(content, bytes) else content.encode())
        with staging(con) as stage:
            parsed = parse(stage, Job(source, ReadOptions(**options), Rules(), {}))
            if parsed.refusal:
                raise InputError(parsed.refusal)
            found = Records()
            for table, query in parsed.queries:
                result = con.execute(f"from ({query}) order by 1, 2")
                names = [column[0] for column in result.description]
                rows = [dict(zip(names, row, strict=True)) for row in result.fetchall()]
                (found.rejected if table == "rejected_records" else found).extend(rows)
        found.sort(key=lambda row: row["position"])
        found.notes, found.skipped = "\n".join(parsed.lines()), parsed.rows_skipped
        assert parsed.rows_read == len(found) + len(found.rejected) + found.skipped
        return found

    yield records
    con.close()


class Records(list):
    def __init__(self):
        self.rejected = []

    def all(self, name):
        return [row[name] for row in self]

    @property
    def starts(self):
        return [f"{row['started_at']:%Y-%m-%d %H:%M}" for row in self]

    @property
    def hours(self):
        return [None if row["duration_s"] is None else round(row["duration_s"] / 3600, 4) for row in self]
