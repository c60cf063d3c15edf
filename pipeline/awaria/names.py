"""The names given to a site or a device class that the log and the register do not name."""

NO_SITE = "(no site)"
NO_CLASS = "(no class)"
# Equipment that failed and was later replaced, where its class is not known.
REPLACED_SECTIONS = "(replaced sections)"
REPLACED_UNITS = "(replaced units)"
