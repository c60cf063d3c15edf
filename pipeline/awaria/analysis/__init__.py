"""Takes tables from the warehouse, calls stats and systems, and stores the results."""
