"""What each report can speak of, and its findings as rows."""
