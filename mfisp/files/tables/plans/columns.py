"""The sheets of a plan and their columns."""

from mfisp.data.instance import Instance

PRODUCTION_SHEET, DELIVERIES_SHEET, LEFT_OUT_SHEET = "production", "deliveries", "left_out"
SHEETS = (PRODUCTION_SHEET, DELIVERIES_SHEET, LEFT_OUT_SHEET, "vehicles", "changes", "costs", "summary")
VERSION = 2  # the newest that tables hold
FROM_STOCK = "stock"  # stands for the position of an order that is not made
LEFT_OUT_STATUSES = ("skipped", "unserved")
NAMES = ("factory", "order", "vehicle", "group")  # the columns by which a plan names things

PRODUCTION = ("factory", "position", "order", "line", "start", "end", "pauses", "weight")
DELIVERIES = (
    *("factory", "vehicle", "trip", "stop", "order", "departure", "leave_by", "arrival", "waiting"),
    *("earliest", "latest", "due", "lateness", "load", "return", "trip_km", "weight", "volume"),
    *("locked", "trip_label", "group"),
)
LEFT_OUT = ("order", "status", "reason", "skip_cost", "weight", "due")
VEHICLES = (
    *("factory", "vehicle", "group", "shift_start", "departure", "return", "shift_end"),
    *("trips", "orders", "km", "waiting"),
)
COSTS = ("energy", "fuel", "vehicles", "lateness", "skipped", "total")
SUMMARY_KEYS = (
    *("format", "version", "instance", "instance_hash", "total_cost", "status", "lower_bound", "gap"),
    *("bound_source", "method", "seed", "mfisp_version", "locks_hash", "cost_before", "remark"),
)

# Programs read plans. So in one of version 1, the columns of the first release keep their places and their
# headings, and so do the planner's own columns after them. A column of ours that came later goes last, and
# takes this prefix if the planner has one of its name.
OURS = "mfisp:"
FIRST_SHEETS = (PRODUCTION_SHEET, DELIVERIES_SHEET, "costs", "summary")
FIRST_RELEASE = (
    *("factory", "position", "order", "start", "end", "weight", "vehicle", "trip", "stop", "departure"),
    *("arrival", "due", "lateness", "load", "return", "trip_km"),
    *(f"cost_{part}" for part in COSTS if part != "skipped"),
    *("format", "version"),
)
# A CSV plan is one table.
SINGLE = tuple(
    dict.fromkeys(
        (*FIRST_RELEASE, *PRODUCTION, *DELIVERIES, "shift_start", "shift_end", *LEFT_OUT, "cost_skipped")
    )
)

# The rule that gives a column its meaning. ANY_RULE stands for every instance of version 2.
_ANY_RULE = "any"
_NEEDS = {
    **{"line": "lines", "pauses": "pauses", "waiting": "earliest", "skip_cost": "skip_cost"},
    **{field: field for field in ("earliest", "latest", "volume")},
    **dict.fromkeys(("group", "shift_start", "shift_end"), "fleet"),
    **dict.fromkeys(("status", "reason", "skipped", "cost_skipped"), _ANY_RULE),
}
VERSION_1 = tuple(column for column in SINGLE if column not in _NEEDS)


def columns_for(instance: Instance, columns: tuple[str, ...]) -> tuple[str, ...]:
    """Those of the columns that mean something under the instance's rules."""
    rules = {*instance.rules, _ANY_RULE} if instance.rules else set()
    return tuple(column for column in columns if column not in _NEEDS or _NEEDS[column] in rules)
