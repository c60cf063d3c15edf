"""awaria system"""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from awaria.cli.options import HERE, Format
from awaria.cli.output import print_json, print_rows

_FIGURES = (
    "unavailability",
    "unavailability_textbook",
    "textbook_error",
    "downtime_h_per_year",
    "interruptions_per_year",
    "mean_outage_h",
    "mean_life_h",
    "lost_supply_cost_per_year",
)
_ELEMENT_COLUMNS = ("source", "rate_per_year", "repair_h", "unavailability", "birnbaum", "fussell_vesely")
_COMPARISON = ("yearly_cost", "saving_per_year", "saving_per_year_low", "saving_per_year_high", "verdict")
_MOST_ROWS, _MOST_CUTS, _MOST_PATHS, _MOST_NAMES = 20, 10, 5, 8
_CURVE_STEP = 8


def system(
    file: Annotated[Path, typer.Argument(metavar="FILE.toml", help="The elements and how they are joined.")],
    workspace: Annotated[
        Path,
        typer.Option(
            "--workspace", "-w", metavar="DIR", help="The workspace with measured rates or a reference table."
        ),
    ] = HERE,
    form: Format = "table",
) -> None:
    """Work out the reliability and cost of a supply structure.

    \b
    Example: awaria system supply.toml, where supply.toml holds
      top = "supply"
      [elements]
      relay = { rate_per_year = 0.02, repair_h = 2 }
      t1 = { reference = "transformer_110_15kv" }
      t2 = { reference = "transformer_110_15kv" }
      [blocks]
      pair = { parallel = ["t1", "t2"] }
      supply = { series = ["relay", "pair"] }
    """
    from awaria.analysis.systems import evaluate_system

    result = evaluate_system(file, workspace)
    if form == "json":
        print_json(result)
    elif form == "csv":
        _print_csv(result)
    else:
        _print_tables(result)
    sys.stdout.flush()
    for note in result["notes"]:
        print(f"Note: {note['message']}", file=sys.stderr)


def _print_csv(result: dict[str, Any]) -> None:
    """A row for the system as it stands, then one for each variant."""
    figures = [name + end for name in _FIGURES for end in ("", "_low", "_high") if name + end in result]
    columns = ["name", *figures, *_COMPARISON]
    rows = [result | {"name": result["title"]}, *result["variants"]]
    print_rows(columns, ([row.get(column) for column in columns] for row in rows), "csv")


def _print_tables(result: dict[str, Any]) -> None:
    figures = [
        [name, result[name], result.get(f"{name}_low"), result.get(f"{name}_high")] for name in _FIGURES
    ]
    _print_section(
        result["title"],
        ["figure", "value", "low_95", "high_95"],
        [row for row in figures if row[1] is not None],
    )

    elements = result["elements"][:_MOST_ROWS]
    _print_section(
        f"Elements, the first to improve on top ({len(elements)} of {len(result['elements'])})",
        ["element", *_ELEMENT_COLUMNS],
        [[row["name"], *(row[column] for column in _ELEMENT_COLUMNS)] for row in elements],
    )
    blocks = [(name, block) for name, block in result["blocks"].items() if name != result["top"]][::-1]
    columns = ["kind", "unavailability", "interruptions_per_year"]
    _print_section(
        f"Blocks under {result['top']} ({min(len(blocks), _MOST_ROWS)} of {len(blocks)})",
        ["block", *columns],
        [[name, *(block[column] for column in columns)] for name, block in blocks[:_MOST_ROWS]],
    )
    cuts = result["cut_sets"]["listed"][:_MOST_CUTS]
    _print_section(
        f"Minimal cut sets, likeliest first ({len(cuts)} of {result['cut_sets']['total']:,})",
        ["unavailability", "members"],
        [[cut["unavailability"], _names(cut["members"])] for cut in cuts],
    )
    paths = result["path_sets"]["listed"][:_MOST_PATHS]
    _print_section(
        f"Minimal path sets, shortest first ({len(paths)} of {result['path_sets']['total']:,})",
        ["members"],
        [[_names(path["members"])] for path in paths],
    )
    columns = ["time_h", "reliability", "weakest_link"]
    points = result["reliability"][_CURVE_STEP::_CURVE_STEP]
    _print_section(
        "R(t) without repair", columns, [[point[column] for column in columns] for point in points]
    )
    columns = ["downtime_h_per_year", "interruptions_per_year", *_COMPARISON]
    rows = [[row["name"], *(row[column] for column in columns)] for row in result["variants"]]
    _print_section("Variants", ["variant", *columns], rows)


def _names(members: list[str]) -> str:
    more = len(members) - _MOST_NAMES
    return ", ".join(members[:_MOST_NAMES]) + f" and {more} more" * (more > 0)


def _print_section(heading: str, columns: Sequence[str], rows: list[list[Any]]) -> None:
    if not rows:
        return
    filled = [i for i in range(len(columns)) if any(row[i] is not None for row in rows)]
    print(heading)
    print_rows([columns[i] for i in filled], ([row[i] for i in filled] for row in rows), "table")
    print()
