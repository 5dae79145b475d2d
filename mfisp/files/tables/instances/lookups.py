"""The customers and products tables, which fill in what an export's orders lack."""

from mfisp.errors import brief, listing
from mfisp.files.cells.names import id_mender
from mfisp.files.columns.orders import ADDRESS_MATCH
from mfisp.files.tables.instances.drafts import RowDraft
from mfisp.files.tables.instances.list_table import ListTable
from mfisp.files.tables.instances.matching import PROCESSING
from mfisp.files.tables.sheets.table import Row

_NOT_BY_THE_UNIT = ("family", "curing")
# Fields that mean something only together, so that an order with one of them borrows none of the others.
_WHOLES = (("x", "y", "lat", "lon"), ("processing",))


class LookupTable:
    """Rows by id. Only those that an order names are read, so a mistake in another stops nothing."""

    def __init__(self, table: ListTable) -> None:
        self.table = table
        self.rows: dict[str, list[Row]] = {}
        for row in table.rows:
            if (name := table.id_in(row)) is not None:
                self.rows.setdefault(name, []).append(row)
        self._mend = id_mender(self.rows)
        self._drafts: dict[str, RowDraft] = {}
        self._unknown: dict[str, None] = {}

    def find(self, name: str) -> RowDraft | None:
        name = name if name in self.rows else self._mend(name)
        if name not in self.rows:
            self._unknown[name] = None
            return None
        if name not in self._drafts:
            first, *others = self.rows[name]
            self._drafts[name] = self.table.draft(first)
            for row in others:
                if row.cells != first.cells:
                    self.table.complain(row, "id", f"{name} is a duplicate of row {first.number}")
        return self._drafts[name]

    def lacks(self, name: str) -> str:
        return f"{self.table.layout.noun} {brief(name)} is not in {self.table.place}"

    def note_unknown(self) -> None:
        if self._unknown:
            self.table.note(
                f"no row for {listing(list(self._unknown))}, so those orders have only their own values"
            )


def borrow(order: RowDraft, source: RowDraft, quantity: float | None = None) -> None:
    """Give an order the values that it lacks. A product's are for one unit, and count `quantity` times."""
    own = {target.partition(":")[0] for target in (*order.values, *order.failed)}
    own |= {name for whole in _WHOLES if own.intersection(whole) for name in whole} | {
        "id",
        "weight_unit",
        ADDRESS_MATCH,
    }
    for target, value in source.values.items():
        if (
            target not in own
            and not (target.startswith(PROCESSING) and "processing" in own)
            and not order.has(target)
        ):
            order.values[target] = (
                value if quantity is None or target in _NOT_BY_THE_UNIT else float(f"{value * quantity:.15g}")
            )
            order.borrowed[target] = source
    order.failed |= source.failed - own
    order.extra = order.extra | {name: text for name, text in source.extra.items() if name not in order.extra}
    if quantity is not None:
        order.borrowed.pop("weight", None)  # too much of it is a matter of the order's row
        order.borrowed.pop("volume", None)
