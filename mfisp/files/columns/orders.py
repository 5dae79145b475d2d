"""The columns of the orders, and of the customers and products that orders may borrow from."""

from dataclasses import replace
from datetime import datetime

from mfisp.data.limits import MAX_LOOKUP_ROWS, MAX_ORDERS
from mfisp.files.columns.column import Column, Kind, Layout
from mfisp.files.columns.places import numbered, place_columns
from mfisp.files.columns.settings import LATE_PENALTY

# Under these, 14:30 is a time of day and not a duration.
DUE_TIME_HEADINGS = {
    1: "due time",
    2: "delivery time, requested time, requested delivery time, 交货时间, 送达时间, 配送时间",
}
ADDRESS_MATCH = "address_match"
_CUSTOMER = (
    f"{numbered('customer', 'cust', 'account', 'ship to')}, ship to, ship to party, sold to party, client,"
    "客户编号, 客户代码, 客户编码"
)
_PRODUCT = (
    f"{numbered('product', 'material', 'article', 'item', 'part')}, sku, 产品编号, 产品编码, 物料编码, 物料号"
)
_WEIGHTS = "gross weight, net weight, weight gross, weight net, wt, gross wt, net wt, 重量, 毛重, 净重"

_PLACE = place_columns((53.3811, 53.96, 52.9548, 52.6369), (-1.4701, -1.0873, -1.1581, -1.1398))
_WEIGHT = Column(
    "weight",
    Kind.AMOUNT,
    "Another unit goes in the heading, as in weight (kg). That holds for every column.",
    "t",
    {2: f"{_WEIGHTS}, total weight, order weight, 总重, 总重量, ?kg (kg), ?tonnes (t), ?吨数 (t)"},
    cues="weight mass 重",
    plausible=(0, 150),
    always_written=True,
    example=(4.5, 3, 6, 2.5),
)
_DELIVERY = (
    _WEIGHT,
    Column(
        "due",
        Kind.DUE,
        "Optional. Being later costs money. A date alone means the end of that day.",
        headings={
            1: f"due date, due at, due by, deadline, {DUE_TIME_HEADINGS[1]}",
            2: "delivery date, deliv date, deliver by, requested date, required date, requested delivery,"
            "requested delivery date, req delivery date, req deliv date, "
            "req date, required by, promised date,"
            "promise date, need by, need by date, date due, "
            "date required, delivery due, 交货日期, 交货期, 交期,"
            f"到期日, 截止日期, 截止时间, 送货日期, 配送日期, 要求交货日期, {DUE_TIME_HEADINGS[2]}",
        },
        cues="due deadline promised 交期",
        always_written=True,
        example=tuple(datetime(2027, 3, 1, *time) for time in ((10, 0), (11, 30), (12, 0), (15, 0))),
    ),
    Column(
        "service",
        Kind.AMOUNT,
        "Optional. The time to unload this order. See stop_time too.",
        "h",
        {
            1: "service time, service hours",
            2: "unload, unloading, unload time, unloading time, stop time, 卸货时间, 服务时间",
            3: "service duration, unloading duration",
        },
        cues="unload unloading dwell duration 卸货",
        plausible=(0, 4),
        always_written=True,
        example=(0.25,) * 4,
    ),
    replace(
        LATE_PENALTY,
        help="Optional. Takes the place of the setting for this order.",
        always_written=True,
        example=(),
    ),
    Column(
        "window",
        Kind.SPAN,
        "Optional. Unloading must begin within it, on the due date. Or use earliest and latest.",
        headings={
            2: "time window, delivery window, time slot, delivery slot, ?receiving hours, ?opening hours,"
            "时间窗, 收货时间",
            3: "delivery time window",
        },
        cues="window tw slot timeslot appointment opens closes opening closing 时间窗",
        version=2,
        parts=("earliest", "latest"),
        example=("08:00-12:00", None, "09:00-13:00", "10:00-16:00"),
    ),
    Column(
        "earliest",
        Kind.TIME,
        "Optional. Unloading begins no sooner. A vehicle that comes early waits.",
        headings={
            2: "earliest time, earliest date, earliest delivery, not before, window start, window from,"
            "window open, time window start, delivery from, 最早, 最早时间, 最早送达时间"
        },
        cues="earliest after 最早",
        version=2,
    ),
    Column(
        "latest",
        Kind.TIME,
        "Optional. Unloading must begin by then.",
        headings={
            2: "latest time, latest date, latest delivery, not after, window end, window to, window close,"
            "time window end, delivery until, 最晚, 最晚时间, 最晚送达时间"
        },
        cues="latest before until 最晚",
        version=2,
    ),
    Column(
        "vehicles",
        Kind.NAMES,
        "Optional. The rows of the fleet that may deliver it, with semicolons between.",
        headings={2: "allowed vehicles, 可用车辆"},
        cues="vehicle truck lorry 车",
        version=2,
        example=(None, "YD27 KLB", None, None),
    ),
    Column(
        "stock",
        Kind.NAMES,
        "Optional. The factories that have it ready. A column stock:Leeds can give a time.",
        headings={2: "in stock at, 库存工厂"},
        version=2,
        by_factory=Kind.TIME,
    ),
    Column(
        "skip_cost",
        Kind.AMOUNT,
        "Optional. The order may be left out, at this cost.",
        "money",
        {2: "cost to skip, 放弃成本"},
        cues="skip optional",
        version=2,
    ),
    Column(
        "receiving_hours",
        Kind.PERIODS,
        "Optional. Unloading must begin within them, on any day of the plan.",
        headings={
            3: "delivery hours, goods in hours, business hours, ?opening hours, ?opening times, 营业时间"
        },
        version=3,
        example=(None, "Mon-Fri 07:30-12:00; 13:00-16:00", None, None),
    ),
    Column(
        "closed",
        Kind.PERIODS,
        "Optional. Unloading cannot begin within them. A date alone is that whole day.",
        headings={3: "closed hours, closed times, lunch break, 休息时间"},
        cues="lunch holiday",
        version=3,
    ),
    Column(
        "stop_time",
        Kind.AMOUNT,
        "Optional. The time that a stop takes once, however many orders it has.",
        "h",
        {3: "time per stop, stop duration, 停靠时间"},
        plausible=(0, 4),
        version=3,
        example=(0.1,) * 4,
    ),
    Column(
        "priority",
        Kind.NUMBER,
        "Optional. A whole number. If not all can be served, the highest go first.",
        headings={3: "优先级"},
        version=3,
    ),
)
_SIZE = (
    Column(
        "weight_unit",
        Kind.TEXT,
        "Optional. The unit of the weight, where it differs from row to row.",
        headings={2: "weight uom, unit of weight, wun, 重量单位"},
        version=2,
    ),
    Column(
        "volume",
        Kind.NUMBER,
        "Optional. In any one unit. It counts against a vehicle's volume_capacity.",
        headings={2: "vol, total volume, pallets (pallets), cbm (m3), 体积, 托盘数 (pallets)"},
        cues="volume pallet cbm m3 ldm",
        version=2,
    ),
    Column(
        "processing",
        Kind.AMOUNT,
        "The time to make it. Or give each factory a column, "
        "headed by its id and empty where it cannot make it.",
        "h",
        {
            1: "processing time, processing hours",
            2: "production time, production hours, machine hours, "
            "machine time, ?run time, 加工时间, 生产时间, 工时",
        },
        cues="processing",
        plausible=(0, 24),
        by_factory=Kind.AMOUNT,
    ),
)
FAMILY = Column(
    "family",
    Kind.TEXT,
    "Optional. What it is made as, such as a colour. It counts only with a table of changeovers.",
    headings={3: "product family, setup family, changeover family, ?colour, ?color, ?recipe, 产品族, ?颜色"},
    version=3,
    needs_table="changeovers",
    example=("grey", "red", "grey", "red"),
)
_MAKING = (
    FAMILY,
    Column(
        "curing",
        Kind.AMOUNT,
        "Optional. The time from the end of production until it may leave.",
        "h",
        {3: "curing time, cure time, cooling time, drying time, 养护时间"},
        plausible=(0, 24 * 28),
        version=3,
    ),
)
ORDERS = Layout(
    "orders",
    "A row for each order.",
    "order",
    "orders",
    MAX_ORDERS,
    (
        Column(
            "id",
            Kind.TEXT,
            "A name or number that no other order has.",
            headings={
                1: "order id, order, order no, order number",
                2: f"order nr, order code, {numbered('sales order', 'so')}, "
                "sales order, sales document, sales doc,"
                "order ref, 订单号, 订单编号, 销售订单, 销售订单号, ?so, ?订单, ?单号, ?编号",
            },
            always_written=True,
            example=("A-101", "A-102", "A-103", "A-104"),
        ),
        Column(
            "customer",
            Kind.TEXT,
            "Optional. It names a row of the customers, if there is such a table. "
            "Like any column of your own, it comes along into the plan.",
            headings={2: f"{_CUSTOMER}, customer name, 客户, 客户名称"},
            version=2,
            lookup="customers",
            example=("Alderwick Builders", "Cinderby Roofing", "Fennimoor Trailers", "Garthwick Fit-out"),
        ),
        *_PLACE,
        *_DELIVERY,
        *_SIZE,
        *_MAKING,
        Column(
            "materials",
            Kind.TIME,
            "Optional. Production begins no sooner.",
            headings={
                3: "materials ready, materials available, material ready, material available, 物料到货时间"
            },
            version=3,
        ),
        Column(
            "product",
            Kind.TEXT,
            "Optional. It names a row of the products.",
            headings={2: f"{_PRODUCT}, material, article, product name, ?item, 产品, 物料, 产品名称"},
            version=2,
            lookup="products",
        ),
        Column(
            "quantity",
            Kind.NUMBER,
            "How many units of that product.",
            headings={
                2: "qty, order qty, order quantity, ordered qty, qty ordered, quantity ordered, pieces, pcs,"
                "?units, 数量, 订单数量"
            },
            version=2,
            lookup="products",
        ),
    ),
    {2: "order list, sales orders, open orders, 订单, 订单表, 销售订单"},
)
CUSTOMERS = Layout(
    "customers",
    "Optional. A place and defaults for the orders of each customer.",
    "customer",
    "customers",
    MAX_LOOKUP_ROWS,
    (
        Column(
            "id",
            Kind.TEXT,
            "What the orders' column customer calls it. Any column of the orders may follow.",
            headings={2: f"{_CUSTOMER}, ?customer, ?客户, ?编号"},
        ),
        *_PLACE,
        Column(
            ADDRESS_MATCH, Kind.TEXT, "Set by roads --customers: how its lat and lon were found.", version=3
        ),
        *_DELIVERY,
        *_SIZE,
    ),
    {2: "customer, customer list, customer master, 客户, 客户表"},
    version=2,
)
PRODUCTS = Layout(
    "products",
    "Optional. The size and the hours of one unit of each product.",
    "product",
    "products",
    MAX_LOOKUP_ROWS,
    (
        Column(
            "id",
            Kind.TEXT,
            "What the orders' column product calls it. Its volume, hours, family and curing may follow.",
            headings={2: f"{_PRODUCT}, material, ?product, ?article, ?item, ?产品, ?物料, ?编号"},
        ),
        replace(
            _WEIGHT,
            help="The weight of one unit.",
            plausible=(0, 30),
            headings={2: f"{_WEIGHTS}, unit weight, unit wt, 单重, 单位重量, ?kg (kg)"},
        ),
        *_SIZE,
        *_MAKING,
    ),
    {2: "product, product list, materials, material master, 产品, 物料"},
    version=2,
)
