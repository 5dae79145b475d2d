import os
from pathlib import Path
from typing import Annotated

from typer import Option

from mfisp.cli import options
from mfisp.cli.road_options import with_road_options
from mfisp.cli.terminal import say
from mfisp.errors import InputError
from mfisp.files import formats
from mfisp.files.columns.tables import TABLES
from mfisp.files.output import require_writable
from mfisp.files.roads.reading import RoadReading
from mfisp.files.tables.sheets.catalogue import holders

_OUTPUT_HELP = "The instance with its roads: a .json or .xlsx file, or a folder for CSV files."
_CUSTOMERS_HELP = "Write the table of customers with the places that were found: .csv or .xlsx."


@with_road_options
def roads(
    instance_path: options.InstancePath,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="OUT", help=_OUTPUT_HELP, readable=False)
    ] = None,
    customers: Annotated[Path | None, Option(metavar="FILE", help=_CUSTOMERS_HELP, readable=False)] = None,
    settings: options.Settings = None,
    orders: options.Orders = None,
) -> None:
    """Place every site by its address, and measure the real roads between them."""
    named = options.key_values(settings, "--set")
    inputs = [*filter(None, [orders]), *(Path(named[key]) for key in ("map", "postcodes") if named.get(key))]
    if output:
        formats.require_instance_output(output, instance_path, *inputs)
    if customers:
        _require_customers_output(customers, instance_path, [*inputs, *filter(None, [output])])
    reading = RoadReading()
    try:
        instance = options.read_instance(instance_path, settings, orders, reading)
    except InputError as error:
        if customers and reading.survey and reading.survey.matches:  # What it refused can be corrected there.
            try:
                _write_customers(reading, customers)
            except InputError as other:
                raise InputError(*error.problems, *other.problems) from None
        raise
    if instance.roads is None:
        raise InputError("name a map with --map FILE.osm.pbf, or your own OSRM server with --osrm URL")
    if output:
        formats.write(instance, output)
        say(f"Wrote {len(instance.sites):,} sites and the roads between them to {output}")
    if customers:
        _write_customers(reading, customers)
    if not (output or customers):
        say(f"All {len(instance.sites):,} sites are placed. Nothing was written: -o names a file for them.")


def _require_customers_output(path: Path, instance: Path, others: list[Path]) -> None:
    """It may be the input's own table of customers, and no other part of the input."""
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"{path}: the name must end in .csv or .xlsx")
    if os.path.realpath(path) == os.path.realpath(instance):
        raise InputError(
            f"{path}: its formulas and formats would be lost; name another file, and copy the sheet"
        )
    if os.path.realpath(path) in map(os.path.realpath, others):
        raise InputError(f"{path}: the customers need a file of their own")
    in_folder = Path(os.path.realpath(path)).parent == Path(os.path.realpath(instance))
    if in_folder and any(
        holders(table, [path.name]) for table in [*TABLES, "postcodes"] if table != "customers"
    ):
        raise InputError(f"{path}: this would be read as another of the input's tables; choose another name")
    require_writable(path)


def _write_customers(reading: RoadReading, path: Path) -> None:
    if reading.write_customers is None:
        raise InputError("--customers needs an instance that is read from tables")
    say(reading.write_customers(path))
