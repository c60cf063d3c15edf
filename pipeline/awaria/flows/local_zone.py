"""The name of a time zone that keeps this process's local time, for cron lines."""

import datetime as dt
import time
import zoneinfo
from collections.abc import Iterator
from contextlib import suppress

from tzlocal import get_localzone_name

from awaria.errors import UsageError


def local_zone() -> str:
    """TZ may hold rules, such as CET-1CEST,M3.5.0,M10.5.0/3, and no name.

    Then any zone of those rules will do.
    """
    start = int(time.time())
    offsets = {moment: time.localtime(moment).tm_gmtoff for moment in range(start, start + 366 * 86400, 3600)}
    for name in _candidates():
        with suppress(LookupError, ValueError, OSError):
            zone = zoneinfo.ZoneInfo(name)
            if all(
                dt.datetime.fromtimestamp(moment, zone).utcoffset() == dt.timedelta(seconds=offset)
                for moment, offset in offsets.items()
            ):
                return name
    raise UsageError(
        "--cron: no known time zone keeps this machine's local time. Set TZ to a name, such as Europe/Warsaw."
    )


def _candidates() -> Iterator[str]:
    with suppress(LookupError, ValueError):
        yield get_localzone_name()
    yield from sorted(name for name in zoneinfo.available_timezones() if "/" in name)
