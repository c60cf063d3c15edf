"""An awaria.toml in which every setting is explained and commented out."""

import textwrap

import tomli_w
from pydantic.fields import FieldInfo

from awaria.settings.base import Section
from awaria.settings.file import Settings

_OPENING = "# Settings of this workspace. Remove the # before a setting to change it.\n"


def commented_settings() -> str:
    lines = [_OPENING]
    for section, about in Settings.model_fields.items():
        lines.append(f"[{section}]")
        if isinstance(about.annotation, type) and issubclass(about.annotation, Section):
            for name, field in about.annotation.model_fields.items():
                example = field.examples[0] if field.examples else field.default
                lines += _entry(field, {field.alias or name: example}, bool(field.examples))
        else:
            lines += _entry(about, about.examples[0] if about.examples else {}, bool(about.examples))
    return "\n".join(lines)


def _entry(field: FieldInfo, values: dict[str, object], is_example: bool) -> list[str]:
    said = textwrap.wrap(f"{field.description or ''}{' For example:' * is_example}", 100)
    shown = tomli_w.dumps({name: value for name, value in values.items() if value is not None})
    return [*(f"## {line}" for line in said), *(f"# {line}" for line in shown.splitlines()), ""]
