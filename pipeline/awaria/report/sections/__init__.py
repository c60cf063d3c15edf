"""One module for each section of the report.

Each turns facts into blocks, and yields none if it has nothing to say.
"""
