"""Which column is which field: a profile of each, one table of evidence, and one joint choice."""
