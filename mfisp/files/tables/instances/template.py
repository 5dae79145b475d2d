"""A small filled-in instance whose tables explain themselves."""

from collections.abc import Iterator
from datetime import datetime

from mfisp.files.cells.values import Cell, Rows
from mfisp.files.instance_json import FORMAT, VERSION
from mfisp.files.settings import UNITS

_SETTINGS: dict[str, tuple[Cell, str]] = {
    "format": (FORMAT, "Marks these tables as an instance. Leave it as it is."),
    "version": (VERSION, "The version of the format. Leave it as it is."),
    "name": ("My orders", "The title of plans and reports."),
    "start": (datetime(2027, 3, 1, 6), "The date and time at which the plan begins."),
    "timezone": (None, "Optional, such as Europe/London. Needed when the clocks change during the plan."),
    "days": (1, "For how many days the shifts and working hours repeat."),
    "capacity": (12, "The most that a vehicle carries, unless its row in the fleet says otherwise."),
    "curb_weight": (10, "The weight of an empty vehicle."),
    "speed": (60, "The average speed on the road."),
    "fixed_cost": (180, "The cost of a vehicle, for each day on which it works."),
    "turnaround": (0.5, "The time at the factory between two trips."),
    "load_fuel": (0.0084, "Fuel for moving the vehicle and its load."),
    "drag_fuel": (0.00002, "Fuel for air drag."),
    "power": (150, "What a line draws while it produces."),
    "electricity_price": (0.25, "The price of electricity."),
    "fuel_price": (1.45, "The price of fuel."),
    "late_penalty": (40, "The cost of each hour that an order is late."),
    "road_factor": (1.25, "Road distance over great-circle distance, for lat and lon."),
    "split_orders": ("no", "With yes, an order too large for any vehicle becomes several loads."),
    "decimal": (None, "Optional: point or comma. Settles numbers such as 1,200."),
    "date_order": (None, "Optional: dmy, mdy or ymd. Settles dates such as 03/04/2027."),
    "encoding": (None, "Optional: the code page of CSV files that are not in Unicode, such as cp1250."),
}
_PLACE = "Where it is. Columns x and y in km can take the place of lat and lon."
_GUIDE = {
    "orders": [
        ("id", "", "A name or number that no other order has."),
        ("customer", "", "Columns of your own come along into the plan. These customers are invented."),
        ("lat, lon", "degrees", _PLACE),
        ("weight", "t", "Another unit goes in the heading, as in weight (kg). That holds for every column."),
        (
            "due",
            "date and time",
            "Optional. Being later costs money. A date alone means the end of that day.",
        ),
        ("window", "08:00-10:00", "Optional. Unloading must begin within it. Or use earliest and latest."),
        ("service", "h", "Optional. The time to unload."),
        ("late_penalty", "money per h", "Optional. Takes the place of the setting for this order."),
        ("volume", "any one unit", "Optional. Counts against a vehicle's volume_capacity."),
        ("vehicles", "", "Optional. The rows of the fleet that may deliver it, with semicolons between."),
        ("stock", "", "Optional. A factory that has it ready. A column stock:Leeds can give a time."),
        ("skip_cost", "money", "Optional. The order may be left out, at this cost."),
        ("Leeds, Derby", "h", "Processing time, a column for each factory. Empty: it cannot make the order."),
        ("processing", "h", "Instead of those: one processing time for all factories."),
    ],
    "factories": [
        ("id", "", "A name or number that no other factory has."),
        ("lat, lon", "degrees", _PLACE),
        ("lines", "", "Optional. How many orders it can make at once."),
        ("working_hours", "06:00-22:00", "Optional. Outside them, production stands still."),
        ("pauses", "12:00-12:30", "Optional. Daily, or once if you add the date. Semicolons go between."),
        ("opens", "time", "Optional. When production may begin, or a time for each line."),
        ("power", "kW", "Optional. Takes the place of the setting for this factory."),
        ("electricity_price", "money per kWh", "Optional. Takes the place of the setting."),
        ("max_vehicles", "", "Only without a fleet table. Empty: as many as are worth their cost."),
    ],
    "fleet": [
        ("id", "", "A number plate, or a name for a kind of vehicle. These are invented."),
        ("factory", "", "Where it is based. Empty: every factory has such vehicles."),
        ("count", "", "1 for a single truck. Empty: as many as are worth their cost."),
        ("shift", "06:00-16:00", "Optional. It leaves no sooner, and is back no later."),
        (
            "capacity, curb_weight, fixed_cost",
            "",
            "Optional. Any of the vehicle's settings can have a column.",
        ),
        ("volume_capacity", "as volume", "Optional. The room on one trip."),
        ("km_cost", "money per km", "Optional. On top of fuel."),
        ("max_trip_km", "km", "Optional. The longest trip."),
        ("single_trip", "yes or no", "Optional. Each vehicle makes one trip, as a hired truck does."),
    ],
    "locked": [("factory, stops, group", "", "An optional table of trips that the plan must have.")],
    "customers": [("id", "", "An optional table with places and defaults, for the orders' column customer.")],
    "products": [
        ("id", "", "An optional table with weight and hours for one unit, for product and quantity.")
    ],
    "columns": [("table, heading, field, unit", "", "An optional table that says what your headings mean.")],
    "distances": [("ids", "km", "An optional table from each row to each column. A cell may say: no road.")],
    "travel_times": [
        ("ids", "h", "An optional table like distances. Without it, time is distance over speed.")
    ],
}


def _at(hour: int, minute: int = 0) -> datetime:
    return datetime(2027, 3, 1, hour, minute)


def template_tables() -> dict[str, Rows]:
    guide: Iterator[list[Cell]] = (
        [table, column, unit or None, text] for table, rows in _GUIDE.items() for column, unit, text in rows
    )
    settings = ([key, value, UNITS.get(key) or None, text] for key, (value, text) in _SETTINGS.items())
    return {
        "orders": [
            [
                "id",
                "customer",
                "lat",
                "lon",
                "weight",
                "due",
                "window",
                "service",
                "vehicles",
                "Leeds",
                "Derby",
            ],
            [
                "A-101",
                "Alderwick Builders",
                53.3811,
                -1.4701,
                4.5,
                _at(10),
                "08:00-12:00",
                0.25,
                None,
                0.9,
                1.1,
            ],
            ["A-102", "Cinderby Roofing", 53.96, -1.0873, 3, _at(11, 30), None, 0.25, "YD27 KLB", 0.6, None],
            [
                "A-103",
                "Fennimoor Trailers",
                52.9548,
                -1.1581,
                6,
                _at(12),
                "09:00-13:00",
                0.25,
                None,
                1.4,
                1.2,
            ],
            [
                "A-104",
                "Garthwick Fit-out",
                52.6369,
                -1.1398,
                2.5,
                _at(15),
                "10:00-16:00",
                0.25,
                None,
                0.5,
                0.5,
            ],
        ],
        "factories": [
            ["id", "lat", "lon", "lines", "working_hours", "power"],
            ["Leeds", 53.778, -1.52, 2, "06:00-22:00", None],
            ["Derby", 52.9225, -1.4746, 1, "06:00-18:00", 120],
        ],
        "fleet": [
            [
                "id",
                "factory",
                "count",
                "shift",
                "capacity",
                "curb_weight",
                "fixed_cost",
                "km_cost",
                "single_trip",
            ],
            ["YD27 KLA", "Leeds", 1, "06:00-16:00", None, None, None, None, None],
            ["YD27 KLB", "Leeds", 1, "07:00-17:00", 3.5, 4, 110, None, None],
            ["FJ27 MRA", "Derby", 1, "06:00-16:00", None, None, None, None, None],
            ["hired truck", None, None, "06:00-20:00", 16, None, 260, 0.6, "yes"],
        ],
        "settings": [["key", "value", "unit", "meaning"], *settings],
        "guide": [["table", "column", "unit", "meaning"], *guide],
    }
