"""The sheets of a plan and their columns."""

from mfisp.data.fleet import DRIVER_FIELDS
from mfisp.data.instance import Instance
from mfisp.data.rules import line_and_driver_rules

PRODUCTION_SHEET, DELIVERIES_SHEET, LEFT_OUT_SHEET = "production", "deliveries", "left_out"
SHEETS = (PRODUCTION_SHEET, DELIVERIES_SHEET, LEFT_OUT_SHEET, "vehicles", "changes", "costs", "summary")
VERSION = 3  # the newest
FROM_STOCK = "stock"  # stands for the position of an order that is not made
LEFT_OUT_STATUSES = ("skipped", "unserved")
NAMES = ("factory", "order", "vehicle", "group")  # the columns by which a plan names things

PRODUCTION = (
    "factory",
    "position",
    "order",
    "line",
    "line_name",
    "family",
    "changeover",
    "start",
    "end",
    "pauses",
    "weight",
)
DELIVERIES = (
    *("factory", "vehicle", "trip", "stop", "order", "departure", "leave_by", "arrival", "waiting"),
    *("earliest", "latest", "due", "lateness", "load", "return", "trip_km", "weight", "volume"),
    *("breaks", "break_here", "break_before_trip", "not_before", "not_before_hour"),
    *("locked", "trip_label", "group"),
)
LEFT_OUT = ("order", "status", "reason", "skip_cost", "weight", "due")
VEHICLES = (
    *("factory", "vehicle", "group", "shift_start", "departure", "return", "shift_end"),
    *("trips", "orders", "km", "waiting", "driving", "duty", "wages"),
)
COSTS = ("energy", "fuel", "vehicles", "lateness", "skipped", "changeovers", "total")
SUMMARY_KEYS = (
    *("format", "version", "instance", "instance_hash", "total_cost", "status", "lower_bound", "gap"),
    *(
        "bound_source",
        "method",
        "seed",
        "mfisp_version",
        "locks_hash",
        "least_unserved",
        "cost_before",
        "remark",
    ),
)

# Programs read plans. So in one of version 1, the columns of the first release keep their places and their
# headings, and so do the planner's own columns after them. A column of ours that came later goes last, and
# takes this prefix if the planner has one of its name.
OURS = "mfisp:"
FIRST_SHEETS = (PRODUCTION_SHEET, DELIVERIES_SHEET, "costs", "summary")
FIRST_RELEASE = (
    *("factory", "position", "order", "start", "end", "weight", "vehicle", "trip", "stop", "departure"),
    *("arrival", "due", "lateness", "load", "return", "trip_km"),
    *(f"cost_{part}" for part in COSTS if part not in ("skipped", "changeovers")),
    *("format", "version"),
)
DECISIONS_OF_VERSION_3 = ("break_here", "break_before_trip", "not_before", "not_before_hour")
OF_VERSION_3 = ("line_name", "family", "changeover", "breaks", *DECISIONS_OF_VERSION_3, "cost_changeovers")
# A CSV plan is one table.
_LATER = (*PRODUCTION, *DELIVERIES, "shift_start", "shift_end", *LEFT_OUT, "cost_skipped")
SINGLE = tuple(dict.fromkeys((*FIRST_RELEASE, *_LATER, *OF_VERSION_3)))

# The rule that gives a column its meaning. _ANY_RULE stands for every instance from version 2 on.
_ANY_RULE, _NEWER_RULE, _DRIVERS_RULE = "any", "any of version 3", "any about drivers"
_NEEDS = {
    **{"line": "lines", "pauses": "pauses", "waiting": "earliest", "skip_cost": "skip_cost"},
    **{field: field for field in ("earliest", "latest", "volume")},
    **dict.fromkeys(("group", "shift_start", "shift_end"), "fleet"),
    **dict.fromkeys(("status", "reason", "skipped", "cost_skipped"), _ANY_RULE),
    **{"line_name": "unlike lines", "family": "family", "changeover": "changeovers"},
    **dict.fromkeys(("changeovers", "cost_changeovers"), _NEWER_RULE),
    **dict.fromkeys(("not_before", "not_before_hour", "driving", "duty", "wages"), _DRIVERS_RULE),
    **dict.fromkeys(("breaks", "break_here", "break_before_trip"), "break_hours"),
}
VERSION_1 = tuple(column for column in SINGLE if column not in _NEEDS)


def columns_for(instance: Instance, columns: tuple[str, ...]) -> tuple[str, ...]:
    """Those of the columns that mean something under the instance's rules."""
    rules = {*instance.rules, _ANY_RULE} if instance.rules else set()
    if line_and_driver_rules(instance):
        rules |= {_NEWER_RULE, "lines"} | ({_DRIVERS_RULE} if rules.intersection(DRIVER_FIELDS) else set())
        rules |= {"pauses"} if "line pauses" in rules else set()
        rules |= {"earliest"} if rules & {"closed", "break_hours"} else set()
    return tuple(column for column in columns if column not in _NEEDS or _NEEDS[column] in rules)
