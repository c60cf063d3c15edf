"""A new header word, lifetime family or language each touches one file, here in a copy of the package."""

import json
import os
import shutil

import pytest

from support import ROOT, awaria, random_log, write_table

RAYLEIGH = '''
class Rayleigh(Exponential):
    """R = exp(−(t / scale)²)."""

    name = "rayleigh"

    def logpdf(self, t, p):
        return np.log(2 * t / p[0] ** 2) - (t / p[0]) ** 2

    def logsf(self, t, p):
        return -((np.maximum(t, 0) / p[0]) ** 2)

    def ppf(self, q, p):
        return p[0] * np.sqrt(-np.log1p(-q))

    def mean(self, p):
        return p[0] * np.sqrt(np.pi) / 2


_ALL = (
    Rayleigh(),'''


@pytest.fixture
def changed(tmp_path):
    """Changes one file of the copy, and returns a function that runs the copy."""

    def change(source, old, new, target=None):
        for name in ("pipeline", "sql", "data"):
            shutil.copytree(ROOT / name, tmp_path / "copy" / name)
        package = tmp_path / "copy" / "pipeline" / "awaria"
        text = (package / source).read_text(encoding="utf-8")
        assert old in text
        (package / (target or source)).write_text(text.replace(old, new, 1), encoding="utf-8")
        return lambda *arguments: awaria(
            *arguments, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(package.parent)}
        )

    return change


def test_a_header_word(changed, tmp_path):
    log = write_table(
        tmp_path / "log.csv", "Start,Bailiwick", [(f"2024-01-{n + 10}", "AB"[n % 2]) for n in range(8)]
    )
    assert 'site = "Bailiwick"' not in awaria("ingest", log, "-w", tmp_path / "before").stdout
    run = changed("reading/recognition/words/en.toml", '\nsite = "', '\nsite = "bailiwick ')
    assert 'site = "Bailiwick"' in run("ingest", log).stdout


def test_a_lifetime_family(changed, tmp_path):
    run = changed("stats/lifetimes/families.py", "\n_ALL = (", RAYLEIGH)
    table = write_table(tmp_path / "lives.csv", "time", [(1,), (5,), (7,), (5,)])
    (fit,) = json.loads(run("fit", table, "--family", "rayleigh", "--format", "json").stdout)
    assert fit["scale"] == pytest.approx(5)  # The root of the mean square.


def test_a_report_language(changed, tmp_path):
    run = changed(
        "report/languages/en.toml", '"Reliability report"', '"Fidindeca raporto"', "report/languages/eo.toml"
    )
    assert (
        run("run", random_log(tmp_path / "log.csv", ["North"], 3), "--direct", "--lang", "eo").returncode == 0
    )
    assert "Fidindeca raporto" in (tmp_path / "reports" / "report.html").read_text(encoding="utf-8")
