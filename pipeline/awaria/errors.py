"""The errors that users see as a message, never as a traceback."""


class AwariaError(Exception):
    """Something was refused. The message names the file, the cause and the fix."""


class InputError(AwariaError, ValueError):
    """A file, table or value that cannot be used as it is. Trying again will not help."""


class UsageError(InputError):
    """Options that make no sense, whatever the files hold. The command exits with 2."""


class StorageError(AwariaError):
    """The disk or a lock got in the way. Nothing was changed, and a later try may work."""
