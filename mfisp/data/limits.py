"""The sizes past which input is refused, and the tolerance with which a plan's limits are compared."""

from typing import Any

from mfisp.errors import InputError

MAX_ORDERS = 5_000
MAX_FACTORIES = 200
MAX_GROUPS = 10_000  # of vehicles; one without a factory counts once for each
MAX_LINES = 100  # in one factory
MAX_NAMED_LINES = 1_000  # in all factories
MAX_PAUSES = 1_000  # in one factory, and as many more on each of its lines
MAX_FAMILIES = 1_000
MAX_CHANGEOVERS = 100_000  # rows
MAX_CLOSED_SPANS = 1_000  # of one order
MAX_TRAFFIC_SPANS = 1_000
MAX_DAYS = 366  # over which tables repeat shifts and working hours
MAX_LOOKUP_ROWS = 100_000  # in a table of customers or products
MAX_FILE_BYTES = 256 * 2**20
MAX_MAP_BYTES = 2**30
MAX_UNPACKED_BYTES = 256 * 2**20
# A CSV file other than a matrix, and any part of a workbook other than a sheet.
MAX_LIST_BYTES = 32 * 2**20
MAX_LIST_COLUMNS = 1_000
# The memory for a table's cells, once repeated and merged ones are filled in: this much and a multiple of
# the file's size, so that a small file cannot unfold into gigabytes.
TABLE_MEMORY_BYTES, TABLE_MEMORY_PER_BYTE = 64 * 2**20, 100
MAX_TABLE_MEMORY_BYTES = 2**30
# The memory for the values of a JSON or routing file.
MAX_PARSED_BYTES = 2 * 2**30  # two matrices for the most sites take 1.7 GB
# A spreadsheet's own limits.
MAX_COLUMNS = 16_384
MAX_SHEET_ROWS = 1_048_576
MAX_JSON_DEPTH = 32
# Products of a few such numbers still fit a float.
MAX_MAGNITUDE = 1e15
TOLERANCE = 1e-9


def with_tolerance(limit: Any) -> Any:
    """A limit, or an array of them, with room for rounding: 0.1 t and 0.2 t fit in 0.3 t."""
    return limit + TOLERANCE * abs(limit)


def require_supported_size(orders: int, factories: int) -> None:
    if orders > MAX_ORDERS:
        raise InputError(f"{orders:,} orders is over the limit of {MAX_ORDERS:,}")
    if factories > MAX_FACTORIES:
        raise InputError(f"{factories:,} factories is over the limit of {MAX_FACTORIES}")
