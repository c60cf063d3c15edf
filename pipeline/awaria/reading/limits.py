"""The largest inputs that are read. Each is well above real use, and is checked before it costs much."""

FILE_BYTES = 8 * 2**30  # also for a .gz once unpacked
GZIP_RATIO = 250  # logs pack 5 to 30 times
WORKBOOK_BYTES = 2**30  # unpacked
SHEET_CELLS = 30_000_000  # rows times columns, up to the furthest cell that is filled
COLUMNS = 1_000
LAYOUTS = 200  # different headers in one file
ROW_BYTES = 2**20  # and so also a cell
NAME_LETTERS = 1_000  # of a site or a device class
ROWS_ABOVE_HEADER = 100
