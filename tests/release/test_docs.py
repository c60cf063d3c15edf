"""The manual's commands run, its links lead somewhere, and it names all that is public."""

import re
import runpy
import shlex
import shutil
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from awaria.cli.app import app
from awaria.warehouse.queries import named_queries
from support import ROOT, awaria

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


def commands(block):
    return [shlex.split(line, comments=True)[1:] for line in block.splitlines() if line.startswith("awaria ")]


@each_page
def test_the_examples_run(page, tmp_path, request):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    for language, block in blocks(page):
        if language == "python":
            subprocess.run([sys.executable, "-c", block], cwd=tmp_path, check=True)
        for arguments in commands(block):
            if (
                language != "sh"
            ):  # It needs the reader's own files or never ends: only its options are checked.
                assert CliRunner().invoke(app, [*arguments, "--help"]).exit_code == 0, arguments
                continue
            if arguments[0] == "demo":  # It then finds its work done, which saves the time.
                target = arguments[arguments.index("-w") + 1] if "-w" in arguments else "."
                shutil.copytree(request.getfixturevalue("demo"), tmp_path / target, dirs_exist_ok=True)
            done = awaria(*arguments, cwd=tmp_path)
            assert done.returncode == 0, (arguments, done.stderr)


@each_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
            ]


def test_the_dictionary_is_current():
    script = runpy.run_path(str(ROOT / "docs" / "make_dictionary.py"))
    assert script["PAGE"].read_text(encoding="utf-8") == script["dictionary"]()


def test_the_reference_names_every_option_setting_function_and_query():
    reference = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    for line in (ROOT / "tests" / "release" / "surface.txt").read_text(encoding="utf-8").splitlines():
        kind, *names = line.split()
        if kind in ("option", "setting", "python"):
            assert (
                re.sub(r".*\.", "", names[1] if kind == "option" else names[0]).split("(")[0] in reference
            ), line
    assert all(
        f"`{name}`" in (ROOT / "docs" / "sql.md").read_text(encoding="utf-8") for name, *_ in named_queries()
    )
