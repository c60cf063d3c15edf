"""Checking the name of a time zone."""


def known_zone(name: str) -> str:
    """The name as the time zone database spells it."""
    from zoneinfo import available_timezones

    for zone in available_timezones() - {"localtime", "Factory"}:
        if zone.lower() == name.lower():
            return zone
    raise ValueError(f"{name!r} is not a time zone. Use a name such as Europe/Warsaw or UTC")
