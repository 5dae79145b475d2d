"""A plan as lists for the shop floor and the drivers."""

from collections import defaultdict
from collections.abc import Iterable

from mfisp.data.result import Result
from mfisp.data.timetable import CostParts
from mfisp.files.cells.names import fold_header
from mfisp.files.cells.values import Cell, Rows, fold
from mfisp.files.plan_json import plan_summary
from mfisp.files.tables.plans import columns
from mfisp.files.tables.plans.columns import DELIVERIES_SHEET, LEFT_OUT_SHEET, PRODUCTION_SHEET, columns_for
from mfisp.files.tables.plans.records import CellsByColumn, PlanRecords
from mfisp.files.tables.sheets.columns import EXTRA
from mfisp.views.customers import own_columns
from mfisp.views.plan import PlanView, cost_parts

_CHANGES = (
    *("order", "change"),
    *(f"{what}_{when}" for when in ("before", "after") for what in ("factory", "vehicle", "time")),
)
_RESERVED = {"", *map(fold, (*columns.SINGLE, *_CHANGES))}


def plan_sheets(result: Result) -> dict[str, Rows]:
    view, instance = PlanView(result), result.instance
    records = PlanRecords(view)
    sheets = {
        PRODUCTION_SHEET: _order_rows(view, columns.PRODUCTION, records.jobs(), [PRODUCTION_SHEET]),
        DELIVERIES_SHEET: _order_rows(view, columns.DELIVERIES, records.stops(), [DELIVERIES_SHEET]),
    }
    if instance.rules or view.left_out:
        sheets[LEFT_OUT_SHEET] = _order_rows(view, columns.LEFT_OUT, records.left_out(), [DELIVERIES_SHEET])
    if instance.fleet is not None:
        headings = columns_for(instance, columns.VEHICLES)
        sheets["vehicles"] = [[*headings], *([*map(record.get, headings)] for record in records.vehicles())]
    if view.changes:
        sheets["changes"] = _order_rows(view, _CHANGES, records.changes(view.changes), [])
    sheets["costs"] = [
        ["factory", *columns_for(instance, columns.COSTS)],
        *([factory.id, *_costs(view, factory.costs).values()] for factory in result.factories),
        ["all factories", *_costs(view, result.costs).values()],
    ]
    return sheets | {"summary": [["key", "value"], *map(list, _summary(view).items())]}


def plan_rows(result: Result) -> Rows:
    """One row for each order. A factory's costs stand on its first row, so each column sums to the plan's."""
    view = PlanView(result)
    records = PlanRecords(view)
    made = {job["order"]: job for job in records.jobs()}
    costs: dict[Cell, CostParts] = {factory.id: factory.costs for factory in result.factories}
    marker = {key: value for key, value in plan_summary(result).items() if key in ("format", "version")}
    rows = [stop | made.get(stop["order"], {}) for stop in records.stops()] + [*records.left_out()]
    for row in rows:
        price = row.get("skip_cost")
        own = CostParts(skipped=price) if isinstance(price, float) else costs.pop(row.get("factory"), None)
        row |= marker | ({f"cost_{part}": cost for part, cost in _costs(view, own).items()} if own else {})
    sheets = [PRODUCTION_SHEET, DELIVERIES_SHEET]
    return _order_rows(view, columns.SINGLE, rows, sheets, customer_beside_order=False)


def _costs(view: PlanView, costs: CostParts) -> CellsByColumn:
    parts = cost_parts(view.instance, costs) | {"total": costs.total}
    return {part: float(f"{cost:.10g}") for part, cost in parts.items()}


def _summary(view: PlanView) -> CellsByColumn:
    result = view.result
    summary = plan_summary(result) | {"seed": None if result.seed is None else str(result.seed)}
    if view.changes:
        summary["cost_before"] = view.changes.cost_before
    scope = f"The bound holds{view.under_locks}." if view.under_locks and result.gap is not None else ""
    return summary | ({"remark": remark} if (remark := f"{scope} {view.weak_bound}".strip()) else {})


def _order_rows(
    view: PlanView,
    wanted: tuple[str, ...],
    records: Iterable[CellsByColumn],
    remarks_from: list[str],
    customer_beside_order: bool = True,
) -> Rows:
    """The customer stands beside the order, and the planner's other columns come last."""
    records = list(records)
    needed = {column for column in ("trip_label", "status", "reason") if any(column in r for r in records)}
    meant = {*columns_for(view.instance, wanted)} - {"trip_label"} | needed
    headings = [column for column in wanted if column in meant]
    own = {
        name: EXTRA + name if fold_header(name) in _RESERVED else name
        for name in own_columns(view.instance.orders)
    }
    if customer_beside_order and view.customer_column is not None:
        headings.insert(headings.index("order") + 1, own[view.customer_column])
    remarks = _remarks(view.result, remarks_from)
    if remarks_from:
        added = (heading for record in records for heading in remarks[record["order"]])
        headings = list(dict.fromkeys([*headings, *own.values(), *added]))

    def cells(record: CellsByColumn) -> list[Cell]:
        order = view.orders.get(str(record["order"]))
        extra = {own[name]: text for name, text in order.extra.items()} if order else {}
        return [*map({**remarks[record["order"]], **extra, **record}.get, headings)]

    return [[*headings], *map(cells, records)]


def _remarks(result: Result, sheets: list[str]) -> dict[Cell, dict[str, str]]:
    """What the planner wrote beside each order on those sheets of the plan that this one comes from."""
    source = result.plan.source or (result.initial and result.initial.source)
    remarks: dict[Cell, dict[str, str]] = defaultdict(dict)
    for mention in source.mentions if source else ():
        is_job = mention.factory is not None and mention.vehicle is None
        if (PRODUCTION_SHEET if is_job else DELIVERIES_SHEET) in sheets:
            remarks[mention.order] |= mention.remarks
    return remarks
