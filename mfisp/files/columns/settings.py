"""The rows of the settings table."""

from datetime import datetime

from mfisp.files.columns.column import Column, Kind, Layout
from mfisp.files.columns.versions import NEWEST

FORMAT = "mfisp-instance"

VEHICLE = (
    Column(
        "capacity",
        Kind.AMOUNT,
        "The most that a vehicle carries on one trip.",
        "t",
        {
            2: "payload, max load, load capacity, max payload, "
            "vehicle capacity, truck capacity, 载重, 载重量",
            3: "max capacity, maximum capacity, maximum load, "
            "maximum payload, weight capacity, capacity weight,"
            "carrying capacity, load limit, 最大载重, 额定载重, 核定载重",
        },
        cues="capacity payload load weight 载",
        plausible=(0, 80),
        example=(12,),
    ),
    Column(
        "curb_weight",
        Kind.AMOUNT,
        "The weight of an empty vehicle.",
        "t",
        {2: "kerb weight, tare, tare weight, empty weight, 自重"},
        plausible=(0, 60),
        example=(10,),
    ),
    Column(
        "speed",
        Kind.AMOUNT,
        "The average speed on the road.",
        "km/h",
        {2: "average speed, avg speed, 速度, 车速"},
        cues="speed",
        plausible=(3, 200),
        example=(60,),
    ),
    Column(
        "fixed_cost",
        Kind.AMOUNT,
        "The cost of a vehicle, for each day on which it works.",
        "money",
        {2: "day rate, daily cost, cost per day, vehicle cost, 固定成本"},
        cues="cost rate",
        example=(180,),
    ),
    Column(
        "turnaround",
        Kind.AMOUNT,
        "The time at the factory between two trips.",
        "h",
        {2: "turnaround time, reload time, 周转时间"},
        cues="loading reload",
        plausible=(0, 4),
        example=(0.5,),
    ),
    Column(
        "load_fuel",
        Kind.AMOUNT,
        "Fuel for moving the vehicle and its load.",
        "litres per tonne-km",
        plausible=(0, 0.2),
        example=(0.0084,),
    ),
    Column("drag_fuel", Kind.AMOUNT, "Fuel for air drag.", "litres per km per (km/h)²", example=(0.00002,)),
)
POWER = Column(
    "power",
    Kind.AMOUNT,
    "What a line draws while it produces.",
    "kW",
    {2: "功率"},
    plausible=(0, 20_000),
    example=(150,),
)
ELECTRICITY_PRICE = Column(
    "electricity_price",
    Kind.AMOUNT,
    "The price of electricity.",
    "money per kWh",
    {2: "energy price, power price, 电价"},
    plausible=(0, 50),
    example=(0.25,),
)
LATE_PENALTY = Column(
    "late_penalty",
    Kind.AMOUNT,
    "The cost of each hour that an order is late.",
    "money per h",
    {1: "lateness penalty, penalty", 2: "late fee, 延迟罚金, 延误罚金, 拖期惩罚"},
    cues="penalty",
    example=(40,),
)
OF_ANY_INSTANCE = (
    Column(
        "start",
        Kind.DUE,
        "The date and time at which the plan begins.",
        headings={2: "start time, start date, 开始时间"},
        example=(datetime(2027, 3, 1, 6),),
    ),
    Column(
        "timezone",
        Kind.TEXT,
        "Optional, such as Europe/London. Needed when the clocks change during the plan.",
        headings={2: "时区"},
        version=2,
    ),
    *VEHICLE,
    POWER,
    ELECTRICITY_PRICE,
    Column(
        "fuel_price",
        Kind.AMOUNT,
        "The price of fuel.",
        "money per litre",
        {2: "diesel price, 油价"},
        example=(1.45,),
    ),
    LATE_PENALTY,
    Column(
        "road_factor",
        Kind.AMOUNT,
        "Road distance over great-circle distance, for lat and lon.",
        example=(1.25,),
    ),
    Column(
        "drivers_hours",
        Kind.TEXT,
        "Optional. With EU, a driver rests for 45 minutes after 4.5 h of driving, and drives 9 h at most.",
        version=3,
        example=("EU",),
    ),
)
OF_TABLES = (
    Column("version", Kind.NUMBER, "The version of the format. Leave it as it is.", example=(NEWEST,)),
    Column(
        "days",
        Kind.NUMBER,
        "For how many days the shifts and working hours repeat.",
        headings={2: "天数"},
        version=2,
        example=(1,),
    ),
    Column(
        "split_orders",
        Kind.YES_OR_NO,
        "With yes, an order too large for any vehicle becomes several loads.",
        version=2,
        example=("no",),
    ),
    Column(
        "default_processing",
        Kind.AMOUNT,
        "Optional. The hours to make an order that has none, "
        "or the word stock if every factory has it ready.",
        "h",
        {3: "processing, processing time"},
        plausible=(0, 24),
        version=3,
    ),
    Column(
        "unload_by_closing",
        Kind.YES_OR_NO,
        "With yes, unloading has to end within the receiving hours, and not just begin.",
        version=3,
        example=("no",),
    ),
    Column(
        "now",
        Kind.TIME,
        "Set by advance: the time at which the day was cut. Nothing begins sooner.",
        version=3,
    ),
)
OF_ROADS = (
    Column(
        "map",
        Kind.TEXT,
        "Optional. An extract of OpenStreetMap (.osm.pbf), for addresses and real roads.",
        headings={3: "map file"},
        version=3,
    ),
    Column("osrm", Kind.TEXT, "Optional. The URL of your own OSRM server, for the roads.", version=3),
    Column(
        "geocoder",
        Kind.TEXT,
        "Optional. The URL of your own Nominatim or Photon, for addresses that the map lacks.",
        version=3,
    ),
    Column(
        "postcodes", Kind.TEXT, "Optional. A file with the table of postcodes, if it is elsewhere.", version=3
    ),
    Column("truck_weight", Kind.AMOUNT, "Optional. With a map: its weight when loaded.", "t", version=3),
    *(
        Column(f"truck_{size}", Kind.AMOUNT, f"Optional. With a map: its {size}.", "m", version=3)
        for size in ("height", "width", "length")
    ),
    Column(
        "drive_time_factor",
        Kind.AMOUNT,
        "Optional. With a map: how many times longer driving takes than OSRM says.",
        version=3,
    ),
)
OF_STORED_ROADS = (
    Column(
        "roads_measured_for",
        Kind.TEXT,
        "Set by mfisp: it shows whether the stored roads still fit the sites and the truck.",
        version=3,
    ),
    Column("roads_file", Kind.TEXT, "Set by mfisp: the file that holds large matrices.", version=3),
)
OF_READING = (
    Column("decimal", Kind.TEXT, "Optional: point or comma. Settles numbers such as 1,200."),
    Column("date_order", Kind.TEXT, "Optional: dmy, mdy or ymd. Settles dates such as 03/04/2027."),
    Column(
        "encoding", Kind.TEXT, "Optional: the code page of CSV files that are not in Unicode, such as cp1250."
    ),
)
SETTINGS = Layout(
    "settings",
    "The columns key and value, and optionally unit.",
    declared=(
        Column(
            "format", Kind.TEXT, "Marks these tables as an instance. Leave it as it is.", example=(FORMAT,)
        ),
        Column("name", Kind.TEXT, "The title of plans and reports.", example=("My orders",)),
        *OF_ANY_INSTANCE,
        *OF_TABLES,
        *OF_ROADS,
        *OF_STORED_ROADS,
        *OF_READING,
    ),
    other_names={2: "parameters, 设置, 参数"},
)
