"""Files into the warehouse, and out again."""

from awaria.warehouse.loading.batch import ingest
from awaria.warehouse.loading.finding import expand, may_be_table
from awaria.warehouse.loading.forgetting import forget
from awaria.warehouse.loading.ledger import FileResult, data_version
from awaria.warehouse.loading.spellings import apply_aliases

__all__ = ["FileResult", "apply_aliases", "data_version", "expand", "forget", "ingest", "may_be_table"]
