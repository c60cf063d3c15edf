"""The report's charts, drawn with matplotlib as SVG whose text stays text."""
