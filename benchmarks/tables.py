"""How long tables take to read, and how quickly and cheaply a file past a limit is refused.

python benchmarks/tables.py [--orders 5000] [--factories 50]
"""

import argparse
import multiprocessing
import sys
import tempfile
import zipfile
from pathlib import Path

from common import print_table, run_process

from mfisp.data.limits import MAX_GROUPS, MAX_ORDERS, MAX_UNPACKED_BYTES

READ_SECONDS, REFUSAL_SECONDS, REFUSAL_MEGABYTES = 5, 2, 300
READ = "import mfisp, sys; print(len(mfisp.read(sys.argv[1]).orders))"
ORDERS_SHEET = "xl/worksheets/sheet1.xml"
PAST_A_LIMIT = (
    "long",
    "long.xlsx",
    "million",
    "bomb.xlsx",
    "sparse.xlsx",
    "blank-rows.xlsx",
    "deep.json",
    "repeats.ods",
    "repeated-text.ods",
    "fleet-everywhere",
)


def write_files(folder: Path, orders: int, factories: int) -> None:
    import mfisp
    from mfisp.files.formats import write_tables
    from mfisp.files.tables.instances.writer import instance_tables

    instance = mfisp.generate(orders, factories, seed=1)
    for name in ("instance.json", "instance.xlsx", "instance"):
        mfisp.write(instance, folder / name)
    tables = instance_tables(instance)
    header, row = tables["orders"][:2]
    for name in ("long", "long.xlsx"):
        write_tables(tables | {"orders": [header, *[row] * (MAX_ORDERS + 1)]}, folder / name)
    write_tables(tables, folder / "million")
    (folder / "million" / "orders.csv").write_text("id,x,y,weight,processing\n" + "J1,1,2,3,4\n" * 10**6)
    far = '<row r="{0}"><c r="XFD{0}"><v>1</v></c></row>'
    sheets = {
        "bomb.xlsx": b" " * (MAX_UNPACKED_BYTES + 1),
        "sparse.xlsx": "".join(far.format(number) for number in range(1, 10**6, 200)).encode(),
        "blank-rows.xlsx": b"<row></row>" * 10**7,
    }
    for name, rows in sheets.items():
        replace_orders(folder / "instance.xlsx", folder / name, rows)
    (folder / "deep.json").write_text("[" * 10**7)
    write_repeats(folder / "repeats.ods", tables, 900, "x")
    write_repeats(folder / "repeated-text.ods", tables, 20, "x" * 30_000)
    fleet = [["id", "count"], *([f"T{number}", 1] for number in range(MAX_GROUPS))]
    settings = [["version", 2] if row[0] == "version" else row for row in tables["settings"]]
    write_tables(tables | {"fleet": fleet, "settings": settings}, folder / "fleet-everywhere")


def write_repeats(path: Path, tables: dict[str, list], columns: int, text: str) -> None:
    """An .ods file whose orders are one cell, repeated over thousands of rows and these columns."""

    def row(cells: list, down: int = 1, across: int = 1) -> str:
        opening = f'<t:table-cell t:number-columns-repeated="{across}">'
        inner = "".join(
            f"{opening}<p:p>{'' if cell is None else cell}</p:p></t:table-cell>" for cell in cells
        )
        return f'<t:table-row t:number-rows-repeated="{down}">{inner}</t:table-row>'

    sheets = {name: "".join(map(row, tables[name])) for name in ("factories", "settings")}
    sheets["orders"] = row(tables["orders"][0]) + row([text], MAX_ORDERS, columns)
    body = "".join(f'<t:table t:name="{name}">{rows}</t:table>' for name, rows in sheets.items())
    space = "urn:oasis:names:tc:opendocument:xmlns"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(
            "content.xml", f'<s xmlns:t="{space}:table:1.0" xmlns:p="{space}:text:1.0">{body}</s>'
        )


def replace_orders(source: Path, target: Path, rows: bytes) -> None:
    opening = b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>'
    sheet = opening + rows + b"</sheetData></worksheet>"
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, sheet if name == ORDERS_SHEET else old.read(name))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, default=5000)
    parser.add_argument("--factories", type=int, default=50)
    size = parser.parse_args()
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        # In a process of its own, since a child's peak memory starts at its parent's.
        writer = multiprocessing.Process(target=write_files, args=(folder, size.orders, size.factories))
        writer.start()
        writer.join()
        if writer.exitcode:
            return 1
        for name in ("instance.json", "instance.xlsx", "instance"):
            run = run_process(sys.executable, "-c", READ, folder / name)
            met = run.output.strip() == str(size.orders) and run.seconds < READ_SECONDS
            rows.append((f"read {name}", run, met))
        for name in PAST_A_LIMIT:
            run = run_process(sys.executable, "-m", "mfisp", "convert", folder / name, folder / "out.json")
            met = run.status == 2 and run.seconds < REFUSAL_SECONDS and run.peak_megabytes < REFUSAL_MEGABYTES
            rows.append((f"refuse {name}", run, met))
    print(f"{size.orders} orders × {size.factories} factories; times include starting Python")
    print_table(
        ["job", "seconds", "peak MB", "target met"],
        [
            (job, f"{run.seconds:.2f}", f"{run.peak_megabytes:.0f}", "yes" if met else "NO")
            for job, run, met in rows
        ],
    )
    return 0 if all(met for _, _, met in rows) else 1


if __name__ == "__main__":
    sys.exit(main())
