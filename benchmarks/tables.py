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

from mfisp.data.limits import MAX_ORDERS, MAX_UNPACKED_BYTES

READ_SECONDS, REFUSAL_SECONDS, REFUSAL_MEGABYTES = 5, 2, 500
READ = "import mfisp, sys; print(len(mfisp.read(sys.argv[1]).orders))"
ORDERS_SHEET = "xl/worksheets/sheet1.xml"
PAST_A_LIMIT = ("long", "long.xlsx", "million", "bomb.xlsx", "sparse.xlsx", "blank-rows.xlsx", "deep.json")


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
