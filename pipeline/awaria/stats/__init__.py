"""Arrays in, results out, over all groups at once. Knows no file, database or site."""
