"""The columns of each table: what they hold, and the other headings that exports give them."""

from collections.abc import Mapping
from typing import NamedTuple

from mfisp.data.limits import MAX_FACTORIES, MAX_GROUPS, MAX_LOOKUP_ROWS, MAX_ORDERS
from mfisp.files.settings import UNITS
from mfisp.files.tables.sheets.columns import Fields

# What a column holds, if not an amount in a unit.
TEXT, NUMBER, YES_OR_NO = "text", "number", "yes or no"
DUE, TIME, TIMES, SPAN, SPANS = "due time", "time", "times", "span", "spans"
TIME_KINDS = (DUE, TIME, TIMES, SPAN, SPANS)
# An order's columns that name a row of another table. They also come along as text.
LOOKUP_KEYS = {"customer": "customers", "product": "products", "quantity": "products"}
# Headings under which 14:30 is a time of day, and those that name one vehicle and not a kind.
DUE_TIME_HEADINGS = (
    "due time, delivery time, requested time, requested delivery time, 交货时间, 送达时间, 配送时间"
)
PLATE_HEADINGS = "plate, number plate, license plate, licence plate, registration, reg, reg no, 车牌, 车牌号"


def names(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.split(",") if name.strip())


class Layout(NamedTuple):
    """A table with a row for each thing.

    Attributes:
        noun: What one row is, and `plural` what all are.
        columns: For each field, its unit or kind and its other headings, written as `Fields` describes.
    """

    noun: str
    plural: str
    most_rows: int
    columns: Mapping[str, tuple[str, str]]

    @property
    def fields(self) -> Fields:
        return {name: names(others) for name, (_, others) in self.columns.items()}

    def kind(self, field: str) -> str:
        return self.columns[field][0]

    def without(self, *fields: str) -> "Layout":
        return self._replace(
            columns={name: self.columns[name] for name in self.columns if name not in fields}
        )


def _numbered(*nouns: str) -> str:
    return ", ".join(f"{noun} {word}" for noun in nouns for word in ("id", "no", "nr", "number", "code"))


_PLACE = {
    "x": ("km", "x coordinate, x coord, 横坐标, x坐标"),
    "y": ("km", "y coordinate, y coord, 纵坐标, y坐标"),
    "lat": ("degrees", "latitude, geo lat, gps lat, ship to lat, ship to latitude, 纬度"),
    "lon": ("degrees", "longitude, lng, long, geo lon, gps lon, ship to lon, ship to longitude, 经度"),
}
_CUSTOMER = (
    f"{_numbered('customer', 'cust', 'account', 'ship to')}, ship to, ship to party, sold to party, client"
)
_CUSTOMER += ", 客户编号, 客户代码, 客户编码"
_PRODUCT = f"{_numbered('product', 'material', 'article', 'item', 'part')}, sku"
_PRODUCT += ", 产品编号, 产品编码, 物料编码, 物料号"
_WEIGHTS = "gross weight, net weight, weight gross, weight net, wt, gross wt, net wt, 重量, 毛重, 净重"
_SIZE = {
    "weight_unit": (TEXT, "weight uom, unit of weight, wun, 重量单位"),
    "volume": (NUMBER, "vol, total volume, pallets (pallets), cbm (m3), 体积, 托盘数 (pallets)"),
    "processing": (
        "h",
        "processing time, processing hours, production time, production hours, machine hours, machine time,"
        "?run time, 加工时间, 生产时间, 工时",
    ),
}
_DELIVERY = {
    "weight": (
        "t",
        f"{_WEIGHTS}, total weight, order weight, 总重, 总重量, ?kg (kg), ?tonnes (t), ?吨数 (t)",
    ),
    "due": (
        DUE,
        "due date, due at, due by, deadline,"
        "delivery date, deliv date, deliver by, requested date, required date,"
        "requested delivery, requested delivery date, req delivery date,"
        "req deliv date, req date, required by,"
        "promised date, promise date, need by, need by date, date due, date required, delivery due,"
        "交货日期, 交货期, 交期, 到期日, 截止日期,"
        f"截止时间, 送货日期, 配送日期, 要求交货日期, {DUE_TIME_HEADINGS}",
    ),
    "service": (
        "h",
        "service time, service hours, unload, unloading,"
        "unload time, unloading time, stop time, 卸货时间, 服务时间",
    ),
    "late_penalty": (
        UNITS["late_penalty"],
        "lateness penalty, penalty, late fee, 延迟罚金, 延误罚金, 拖期惩罚",
    ),
    "window": (
        SPAN,
        "time window, delivery window, time slot, delivery slot,"
        "?receiving hours, ?opening hours, 时间窗, 收货时间",
    ),
    "earliest": (
        TIME,
        "earliest time, earliest date, earliest delivery, not before, window start, window from, window open,"
        "time window start, delivery from, 最早, 最早时间, 最早送达时间",
    ),
    "latest": (
        TIME,
        "latest time, latest date, latest delivery, not after, window end, window to, window close,"
        "time window end, delivery until, 最晚, 最晚时间, 最晚送达时间",
    ),
    "vehicles": (TEXT, "allowed vehicles, 可用车辆"),
    "stock": (TEXT, "in stock at, 库存工厂"),
    "skip_cost": ("money", "cost to skip, 放弃成本"),
}
_ORDER_ID = f"{_numbered('order', 'sales order', 'so')}, sales order, sales document, sales doc, order ref"
_ORDER_ID += ", 订单号, 订单编号, 销售订单, 销售订单号, order, ?so, ?订单, ?单号, ?编号"

ORDERS = Layout(
    "order",
    "orders",
    MAX_ORDERS,
    {
        "id": (TEXT, _ORDER_ID),
        **_PLACE,
        **_DELIVERY,
        **_SIZE,
        "customer": (TEXT, f"{_CUSTOMER}, customer name, 客户, 客户名称"),
        "product": (TEXT, f"{_PRODUCT}, material, article, product name, ?item, 产品, 物料, 产品名称"),
        "quantity": (
            NUMBER,
            "qty, order qty, order quantity, ordered qty, qty ordered, quantity ordered,"
            "pieces, pcs, ?units, 数量, 订单数量",
        ),
    },
)
CUSTOMERS = Layout(
    "customer",
    "customers",
    MAX_LOOKUP_ROWS,
    {"id": (TEXT, f"{_CUSTOMER}, ?customer, ?客户, ?编号"), **_PLACE, **_DELIVERY, **_SIZE},
)
PRODUCTS = Layout(
    "product",
    "products",
    MAX_LOOKUP_ROWS,
    {
        "id": (TEXT, f"{_PRODUCT}, material, ?product, ?article, ?item, ?产品, ?物料, ?编号"),
        "weight": ("t", f"{_WEIGHTS}, unit weight, unit wt, 单重, 单位重量, ?kg (kg)"),
        **_SIZE,
    },
)
_FACTORY = f"{_numbered('factory', 'plant', 'site', 'depot')}, plant, 工厂编号, 工厂代码, 工厂"
FACTORIES = Layout(
    "factory",
    "factories",
    MAX_FACTORIES,
    {
        "id": (TEXT, f"{_FACTORY}, factory, ?site, ?depot, ?name, ?工厂名称, ?编号"),
        **_PLACE,
        "power": (UNITS["power"], "功率"),
        "electricity_price": (UNITS["electricity_price"], "energy price, power price, 电价"),
        "max_vehicles": (
            NUMBER,
            "trucks, vehicles, lorries, max trucks,"
            "fleet size, number of trucks, number of vehicles, no of trucks,"
            "车辆数, 车辆数量",
        ),
        "lines": (
            NUMBER,
            "production lines, number of lines, no of lines, machines, 生产线, 产线数, 生产线数",
        ),
        "opens": (TIMES, "opens at, opening time, production start, 开工时间"),
        "working_hours": (SPANS, "work hours, opening hours, operating hours, 工作时间"),
        "pauses": (SPANS, "pause, break, breaks, downtime, 休息时间, 停机时间"),
    },
)
_VEHICLE_NAMES = {
    "capacity": "payload, max load, load capacity, max payload,"
    "vehicle capacity, truck capacity, 载重, 载重量",
    "curb_weight": "kerb weight, tare, tare weight, empty weight, 自重",
    "speed": "average speed, avg speed, 速度, 车速",
    "fixed_cost": "day rate, daily cost, cost per day, vehicle cost, 固定成本",
    "turnaround": "turnaround time, reload time, 周转时间",
    "load_fuel": "",
    "drag_fuel": "",
}
FLEET = Layout(
    "group",
    "groups",
    MAX_GROUPS,
    {
        "id": (
            TEXT,
            f"{_numbered('vehicle', 'truck', 'group')}, {PLATE_HEADINGS}, 车辆编号,"
            "?vehicle, ?truck, ?group, ?type, ?vehicle type, ?车型, ?车辆, ?编号",
        ),
        "name": (TEXT, ""),
        "factory": (TEXT, f"{_FACTORY}, depot, base, based at, home plant, home depot, 所属工厂, ?site"),
        "count": (NUMBER, "quantity, qty, trucks, vehicles, number of vehicles, 数量, 车辆数"),
        **{name: (UNITS[name], others) for name, others in _VEHICLE_NAMES.items()},
        "volume_capacity": (
            NUMBER,
            "volume, max volume, capacity m3 (m3),"
            "pallets (pallets), max pallets (pallets), pallet spaces (pallets),"
            "capacity pallets (pallets), pallet capacity (pallets), 容积",
        ),
        "km_cost": ("money per km", "cost per km, rate per km, cost per mile (per mile), 每公里成本"),
        "shift": (SPAN, "shift hours, working hours, 班次, 工作时间"),
        "shift_start": (TIME, "shift from, start time, available from, ?start, ?from, 班次开始, 上班时间"),
        "shift_end": (TIME, "shift to, end time, available until, ?end, ?until, ?to, 班次结束, 下班时间"),
        "max_trip_km": ("km", "max trip, max distance, max trip distance, max km, range, 最大里程"),
        "single_trip": (YES_OR_NO, "one trip, one trip only, 单趟"),
    },
)
LOCKED = Layout(
    "lock",
    "locked trips",
    MAX_ORDERS,
    {"factory": (TEXT, _FACTORY), "stops": (TEXT, "orders, 订单"), "group": (TEXT, "vehicle, truck, 车辆")},
)
SETTING_NAMES: Fields = {name: names(others) for name, others in _VEHICLE_NAMES.items()} | {
    "power": ("功率",),
    "electricity_price": ("电价",),
    "fuel_price": ("diesel price", "油价"),
    "late_penalty": names(_DELIVERY["late_penalty"][1]),
    "start": ("start time", "start date", "开始时间"),
    "timezone": ("时区",),
    "days": ("天数",),
}

# All that tables stamped with version 1 can say. Any other column in them is the planner's own.
_PLACE_IN_VERSION_1 = {"x": (), "y": (), "lat": ("latitude",), "lon": ("longitude", "lng", "long")}
VERSION_1_FIELDS: Mapping[str, Fields] = {
    "factory": {
        "id": ("factory id", "factory"),
        **_PLACE_IN_VERSION_1,
        **dict.fromkeys(("power", "electricity_price", "max_vehicles"), ()),
    },
    "order": {
        "id": ("order id", "order", "order no", "order number"),
        **_PLACE_IN_VERSION_1,
        "weight": (),
        "due": ("due date", "due time", "due at", "due by", "deadline"),
        "service": ("service time", "service hours"),
        "late_penalty": ("lateness penalty", "penalty"),
        "processing": ("processing time", "processing hours"),
    },
}
