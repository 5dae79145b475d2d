"""A small filled-in instance whose tables explain themselves."""

from datetime import datetime

from mfisp.data.instance import Instance
from mfisp.files.cells.values import Rows
from mfisp.files.tables.instances.writer import instance_tables

_SETTINGS = {
    "format": ("", "Marks these tables as an instance. Leave it as it is."),
    "version": ("", "The version of the format. Leave it as it is."),
    "name": ("", "The title of plans and reports."),
    "start": ("date and time", "Hour 0, when production begins. Needed for due dates on the calendar."),
    "capacity": ("t", "The most that a vehicle carries."),
    "curb_weight": ("t", "The weight of an empty vehicle."),
    "speed": ("km/h", "The average speed on the road."),
    "fixed_cost": ("money", "The cost of each vehicle that is used at all."),
    "turnaround": ("h", "The time at the factory between two trips."),
    "load_fuel": ("litres per tonne-km", "Fuel for moving the vehicle and its load."),
    "drag_fuel": ("litres per km per (km/h)²", "Fuel for air drag."),
    "power": ("kW", "What a factory draws while it produces."),
    "electricity_price": ("money per kWh", "The price of electricity."),
    "fuel_price": ("money per litre", "The price of fuel."),
    "late_penalty": ("money per h", "The cost of each hour that an order is late."),
    "road_factor": ("", "Road distance over great-circle distance, for lat and lon."),
    "decimal": ("", "Optional: point or comma. Settles numbers such as 1,200."),
    "date_order": ("", "Optional: dmy, mdy or ymd. Settles dates such as 03/04/2027."),
    "encoding": ("", "Optional: the code page of CSV files that are not in Unicode, such as cp1250."),
}
_PLACE = "Where it is. Columns x and y in km can take the place of lat and lon."
_GUIDE: Rows = [
    ["table", "column", "unit", "meaning"],
    ["orders", "id", None, "A name or number that no other order has."],
    ["orders", "lat, lon", "degrees", _PLACE],
    ["orders", "weight", "t", "At most the vehicle's capacity."],
    ["orders", "due", "date and time, or h", "Optional. A date alone means the end of that day."],
    ["orders", "service", "h", "Optional. The time to unload."],
    ["orders", "late_penalty", "money per h", "Optional. Takes the place of the setting for this order."],
    [
        "orders",
        "Leeds, Derby",
        "h",
        "Processing time, a column for each factory. Empty: it cannot make the order.",
    ],
    ["orders", "processing", "h", "Instead of those: one processing time for all factories."],
    [
        "orders",
        "customer",
        None,
        "Columns of your own come along into the plan. These customers are invented.",
    ],
    ["factories", "id", None, "A name or number that no other factory has."],
    ["factories", "lat, lon", "degrees", _PLACE],
    ["factories", "power", "kW", "Optional. Takes the place of the setting for this factory."],
    ["factories", "electricity_price", "money per kWh", "Optional. Takes the place of the setting."],
    ["factories", "max_vehicles", None, "Optional. Empty: as many as are worth their cost."],
    ["distances", "ids", "km", "An optional table: from each row to each column, with ids along both edges."],
    [
        "travel_times",
        "ids",
        "h",
        "An optional table like distances. Without it, time is distance over speed.",
    ],
]
_ORDERS = (
    ("A-101", "Alderwick Builders", 53.3811, -1.4701, 4.5, 4, {"Leeds": 0.9, "Derby": 1.1}),
    ("A-102", "Cinderby Roofing", 53.96, -1.0873, 3, 5.5, {"Leeds": 0.6}),
    ("A-103", "Fennimoor Trailers", 52.9548, -1.1581, 6, 6, {"Leeds": 1.4, "Derby": 1.2}),
    ("A-104", "Garthwick Fit-out", 52.6369, -1.1398, 2.5, 10, {"Leeds": 0.5, "Derby": 0.5}),
)


def template_tables() -> dict[str, Rows]:
    tables = instance_tables(_example())
    values = {row[0]: row[1] for row in tables["settings"]}
    explained: Rows = [[key, values.get(key), unit or None, text] for key, (unit, text) in _SETTINGS.items()]
    return tables | {"settings": [["key", "value", "unit", "meaning"], *explained], "guide": _GUIDE}


def _example() -> Instance:
    vehicle = {"capacity": 12, "curb_weight": 10, "speed": 60, "fixed_cost": 180, "turnaround": 0.5}
    return Instance(
        name="My orders",
        start=datetime(2027, 3, 1, 6),
        road_factor=1.25,
        vehicle=vehicle | {"load_fuel": 0.0084, "drag_fuel": 0.00002},
        costs={"power": 150, "electricity_price": 0.25, "fuel_price": 1.45, "late_penalty": 40},
        factories=[
            {"id": "Leeds", "lat": 53.778, "lon": -1.52},
            {"id": "Derby", "lat": 52.9225, "lon": -1.4746, "power": 120, "max_vehicles": 2},
        ],
        orders=[
            {"id": order, "lat": lat, "lon": lon, "weight": weight, "due": due, "service": 0.25}
            | {"processing": hours, "extra": {"customer": customer}}
            for order, customer, lat, lon, weight, due, hours in _ORDERS
        ],
    )
