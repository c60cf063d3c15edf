"""The names given to rows whose log and register name no site or no device class."""

NO_SITE = "(no site)"
NO_CLASS = "(no class)"
