"""What a column's header and unit say of how its values are written."""

import re

from awaria.reading.recognition.vocabulary import header_meanings
from awaria.reading.text import plain, words


def leading_unit(caption: str) -> str:
    """The unit before the first colon of a length of time: hours, but for `mm:ss` and `dd:hh:mm`."""
    said = words(caption)
    if said[-2:] == ["mm", "ss"] and not {"h", "hh", "gg"} & set(said):
        return "min"
    text = plain(caption)
    return "d" if re.search(r"\b(d+|days?|tt|jj):(h+|g+|hrs?|hours?)\b", text) else "h"


def scale(caption: str) -> int:
    """What the header says to multiply by, as in `[tys. zł]` and `$'000`."""
    said = frozenset().union(*header_meanings(caption))
    text = plain(caption)
    if "unit_million" in said or re.search(r"[$€£] ?m\b|\bm ?[$€£]", text):
        return 10**6
    return 1000 if "unit_thousand" in said or re.search(r"(?<![\d,.])000s?\b", text) else 1


def offset_s(caption: str) -> int | None:
    """How far ahead of UTC the header says that its times are. `GMT/BST` is local time."""
    text = plain(caption)
    found = re.search(r"(?<![a-z])(?:utc|gmt)(?![a-z]| ?/)(?: ?([-+])(\d\d?):?([0-5]\d)?)?", text)
    if not found:
        return None
    return int(f"{found[1] or ''}1") * (int(found[2] or 0) * 3600 + int(found[3] or 0) * 60)


def has_minutes_after_point(caption: str) -> bool:
    """Under `[h.mm]`, 1.30 is an hour and a half."""
    text = plain(caption)
    return bool(re.search(r"\b(h+|g+|godz|hrs?|std)[.,:](mm|mins?)\b", text))
