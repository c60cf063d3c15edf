"""What programs may rely on. A line of surface.txt may be added, and never changed or taken out."""

import inspect
from pathlib import Path

import pandas as pd
import typer

import awaria
from awaria.cli.app import app
from awaria.report.wording import languages
from awaria.settings.file import Settings
from awaria.warehouse.queries import named_queries
from support import ROOT

PINNED = Path(__file__).with_name("surface.txt")


def command_line():
    for name, command in typer.main.get_command(app).commands.items():
        yield f"command {name}"
        for parameter in command.params:
            for flag in (flag for flag in parameter.opts if flag.startswith("-")):
                yield f"option {name} {flag}"
    yield from (f"language {lang}" for lang in languages())


def settings():
    for section, values in Settings().model_dump(by_alias=True).items():
        yield f"setting {section}"
        yield from (f"setting {section}.{key} = {default}" for key, default in values.items())


def python():
    named = {name: getattr(awaria, name) for name in awaria.__all__}
    named |= {
        f"Workspace.{name}": member for name, member in vars(awaria.Workspace).items() if name[0] != "_"
    }
    for name, member in named.items():
        yield f"python {name}"
        parameters = [] if member is awaria.AwariaError else inspect.signature(member).parameters.values()
        for place, parameter in enumerate(parameters):
            where = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else place
            yield f"argument {name} {where} {parameter.replace(annotation=parameter.empty)}"


def tables(folder):
    columns = awaria.Workspace(folder).sql("dictionary")
    for view, own in columns.groupby("view"):
        yield f"view {view} " + " ".join(own["column"] + ":" + own["type"].str.replace(", ", ","))
    yield from (f"query {name} {parameters}".strip() for name, parameters, _ in named_queries())
    yield "result fit_lifetimes " + " ".join(awaria.fit_lifetimes(pd.DataFrame({"time": [1, 2, 4]})))
    yield "result fit_counts " + " ".join(awaria.fit_counts(pd.DataFrame({"count": [1, 2, 4]})))
    yield "result evaluate_system " + " ".join(
        awaria.evaluate_system(ROOT / "data" / "systems" / "bridge.toml", folder)
    )


def surface(folder):
    return [*command_line(), *settings(), *python(), *tables(folder)]


def singly(lines):
    """A line that lists columns stands for one line for each, so that a new line can add columns."""
    for line in lines:
        kind, name, *members = line.split()
        if kind in ("view", "result", "query"):
            yield from (f"{kind} {name} {member}" for member in ["", *members])
        else:
            yield line


def test_the_public_surface_is_the_pinned_one(tmp_path):
    pinned, offered = (
        set(singly(PINNED.read_text(encoding="utf-8").splitlines())),
        set(singly(surface(tmp_path))),
    )
    assert sorted(pinned - offered) == [], "released names must keep working"
    assert sorted(offered - pinned) == [], "new public names are kept for good: add them to surface.txt"
