"""Bytes to tables: containers, encodings, sheets and headers."""
