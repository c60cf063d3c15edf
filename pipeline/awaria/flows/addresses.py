"""The Apprise addresses of [schedule] notify, and sending to one. No password leaves this module."""

import hashlib
import logging
import os
import re
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote

from awaria.files import Folder
from awaria.settings.schedule import ScheduleSettings

_VARIABLE = re.compile(r"\$\{(\w+)\}")


@dataclass(frozen=True)
class Address:
    number: int
    _written: str = field(repr=False)

    @property
    def key(self) -> str:
        """Too short to check a guess of the password against."""
        return hashlib.sha256(self._written.encode()).hexdigest()[:6]

    def send(self, subject: str, text: str, attached: Path | None) -> str | None:
        """Why it was not delivered, or None."""
        import apprise

        # Apprise logs addresses and servers' answers, and Prefect would store what it logs.
        logger = logging.getLogger("apprise")
        logger.handlers, logger.propagate = [logging.NullHandler()], False
        if unset := [name for name in _VARIABLE.findall(self._written) if name not in os.environ]:
            return f"the environment variable {unset[0]} is not set"
        sender = apprise.Apprise()
        if not sender.add(self._filled()):
            return "it is no address that Apprise knows"
        attach = str(attached) if attached and attached.is_file() else None
        sent = sender.notify(text, subject, body_format=apprise.NotifyFormat.TEXT, attach=attach)
        return None if sent else "its server could not be reached, or refused the message"

    def _filled(self) -> str:
        """A variable is a whole address, or a part that may hold any sign."""
        if whole := _VARIABLE.fullmatch(self._written):
            return os.environ[whole[1]]
        return _VARIABLE.sub(lambda name: quote(os.environ[name[1]], safe=""), self._written)


def addresses(folder: Folder) -> list[Address]:
    """Only [schedule] is read, so that word can be sent of a fault in another section."""
    try:
        section = tomllib.loads(folder.settings.read_text(encoding="utf-8-sig")).get("schedule", {})
        written = ScheduleSettings(notify=section.get("notify", [])).notify
    except (OSError, ValueError, AttributeError):
        return []
    return [Address(number, text.strip()) for number, text in enumerate(written, 1)]
