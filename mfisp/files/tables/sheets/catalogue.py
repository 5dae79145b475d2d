"""Which sheet or file holds which table."""

from collections.abc import Iterable, Sequence
from pathlib import PurePath

from mfisp.data.matrices import MATRICES
from mfisp.errors import InputError
from mfisp.files.cells.names import fold_header, lookalike, split_unit
from mfisp.files.cells.values import fold

REQUIRED_TABLES = ("orders", "factories", "settings")
VERSION_1_TABLES = (*REQUIRED_TABLES, *MATRICES)
INSTANCE_TABLES = (*VERSION_1_TABLES, "fleet", "locked", "customers", "products", "columns")
CSV_SUFFIXES = (".csv", ".tsv")
_OTHER_NAMES = {
    "orders": "order list, sales orders, open orders, 订单, 订单表, 销售订单",
    "factories": "plants, factory list, 工厂, 工厂表",
    "settings": "parameters, 设置, 参数",
    "distances": "distance matrix, distances matrix, distance table, road distances, 距离, 距离矩阵",
    "travel_times": "travel time matrix, time matrix, driving times, drive times, 行驶时间, 时间矩阵",
    "fleet": "vehicles, trucks, 车队, 车辆",
    "locked": "locks, locked trips, 锁定",
    "customers": "customer, customer list, customer master, 客户, 客户表",
    "products": "product, product list, materials, material master, 产品, 物料",
    "columns": "column map, 列映射",
}


def stem(name: str) -> str:
    return name[:-4] if PurePath(name).suffix.lower() in CSV_SUFFIXES else name


def holders(table: str, names: Iterable[str], other_names: bool = True) -> list[str]:
    """The names that stand for `table`: its own, or else its others. A copy such as `orders (2)` does not."""
    words = {name: fold_header(stem(name)) for name in names if not split_unit(stem(name))[1].isdigit()}
    others = set(map(fold, _OTHER_NAMES[table].split(","))) if other_names and table in _OTHER_NAMES else ()
    own = [name for name, word in words.items() if word == fold(table)]
    return own or [name for name, word in words.items() if word in others]


def find_tables(
    names: Sequence[str], required: Sequence[str], optional: Sequence[str] = (), other_names: bool = True
) -> dict[str, str]:
    """The name that each table has here. Other sheets and files are left alone."""
    found, problems = {}, []
    for table in (*required, *optional):
        matches = holders(table, names, other_names)
        is_guarded = table in VERSION_1_TABLES or table not in INSTANCE_TABLES
        if len(matches) > 1:
            problems.append(f"{' and '.join(matches)} are both the {table} table; keep one")
        elif matches:
            found[table] = matches[0]
        elif is_guarded and (near := [name for name in names if lookalike(stem(name), [table])]):
            if not holders(table, near):
                problems.append(f"{near[0]} looks like a misspelling of {table!r}; rename it")
            elif table in required:
                problems.append(f"the {table} table is missing; rename {near[0]}")
        elif table in required:
            advice = "; --orders can name a file that has them" * (table == "orders")
            problems.append(
                f"the {table} table is missing; found {', '.join(names[:20]) or 'no tables'}{advice}"
            )
    if problems:
        raise InputError(*problems)
    return found
