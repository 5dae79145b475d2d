"""All the tables of an instance, and the columns of those that are not lists of things."""

from dataclasses import replace

from mfisp.data.limits import MAX_SHEET_ROWS
from mfisp.files.columns.column import Column, Kind, Layout
from mfisp.files.columns.drivers import TRAFFIC
from mfisp.files.columns.lines import CHANGEOVERS, LINES
from mfisp.files.columns.orders import CUSTOMERS, ORDERS, PRODUCTS
from mfisp.files.columns.places import place_columns
from mfisp.files.columns.resources import FACTORIES, FLEET, LOCKED
from mfisp.files.columns.settings import SETTINGS

DISTANCES = Layout(
    "distances",
    "Optional. A matrix from each row to each column, or a list of roads. A cell may say: no road.",
    other_names={2: "distance matrix, distances matrix, distance table, road distances, 距离, 距离矩阵"},
    unit="km",
)
TRAVEL_TIMES = Layout(
    "travel_times",
    "Optional. Like distances. Without it, time is distance over speed.",
    other_names={2: "travel time matrix, time matrix, driving times, drive times, 行驶时间, 时间矩阵"},
    unit="h",
)
ROAD_LIST = Layout(
    "a list of roads",
    "The other form of distances and travel_times, with a row for each pair of sites.",
    most_rows=MAX_SHEET_ROWS,
    declared=(
        Column(
            "from",
            Kind.TEXT,
            "The factory, order or customer at which it begins.",
            headings={3: "from id, from site, from location, origin, origin id, source, start, 起点, 出发地"},
        ),
        Column(
            "to",
            Kind.TEXT,
            "The one at which it ends.",
            headings={
                3: "to id, to site, to location, destination, destination id, dest, target, end, 终点, 目的地"
            },
        ),
        Column(
            "distances",
            Kind.AMOUNT,
            "Its length.",
            "km",
            {
                3: "distance, dist, length, road distance, km (km), "
                "miles (miles), metres (m), meters (m), 距离"
            },
            plausible=(0, 3_000),
        ),
        Column(
            "travel_times",
            Kind.AMOUNT,
            "The time to drive it. One list may have both.",
            "h",
            {
                3: "travel time, time, duration, drive time, driving time, hours (h), "
                "minutes (min), min (min), seconds (s), 时间, 行驶时间"
            },
            plausible=(0, 12),
        ),
    ),
    version=3,
)
POSTCODES = Layout(
    "postcodes",
    "Optional. With a map: where to deliver when an address is not found.",
    plural="postcodes",
    most_rows=MAX_SHEET_ROWS,
    declared=(
        Column(
            "postcode",
            Kind.TEXT,
            "In any spacing.",
            headings={3: "postal code, zip, zip code, plz, pcd, pcds, 邮编, ?code, ?id"},
        ),
        *(
            replace(column, help="Its middle.")
            for column in place_columns((), ())
            if column.field in ("lat", "lon")
        ),
    ),
    version=3,
)
COLUMN_MAP = Layout(
    "columns",
    "Optional. It says once what your headings mean.",
    most_rows=5_000,
    declared=(
        Column(
            "table",
            Kind.TEXT,
            "The table that has the heading. Empty: the orders.",
            headings={2: "sheet, 表"},
        ),
        Column(
            "heading", Kind.TEXT, "The heading, as it stands there.", headings={2: "column, header, 列名"}
        ),
        Column(
            "field",
            Kind.TEXT,
            "A field, a factory's id for the hours there, or text for a column of your own.",
            headings={2: "字段"},
        ),
        Column("unit", Kind.TEXT, "Optional. The unit of its cells.", headings={2: "单位"}),
        Column(
            "leave_out",
            Kind.NAMES,
            "Optional. Rows that have one of these values there are left out, as in Cancelled; On hold.",
            version=3,
        ),
    ),
    other_names={2: "column map, 列映射"},
    version=2,
)
LISTS = (ORDERS, FACTORIES, FLEET, LOCKED, CUSTOMERS, PRODUCTS, LINES, CHANGEOVERS, TRAFFIC)
TABLES = {
    layout.name: layout
    for layout in (
        ORDERS,
        FACTORIES,
        SETTINGS,
        DISTANCES,
        TRAVEL_TIMES,
        FLEET,
        LOCKED,
        CUSTOMERS,
        PRODUCTS,
        LINES,
        CHANGEOVERS,
        TRAFFIC,
        COLUMN_MAP,
    )
}
REQUIRED_TABLES = ("orders", "factories", "settings")
