"""Files to clean rows: decode, find the table, recognise columns, parse values."""
