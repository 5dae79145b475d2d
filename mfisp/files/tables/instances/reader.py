"""An instance from a workbook or a folder of CSV files."""

from collections.abc import Mapping
from typing import Any

from mfisp.data.instance import Instance
from mfisp.data.matrices import MATRICES
from mfisp.files.tables.instances.matrices import MatrixReader
from mfisp.files.tables.instances.settings import TableSettings
from mfisp.files.tables.instances.sites import read_factories, read_orders
from mfisp.files.tables.sheets.catalogue import REQUIRED_TABLES, find_tables
from mfisp.files.tables.sheets.table import Problems, Source


def read_tables(source: Source, default_name: str, overrides: Mapping[str, Any]) -> Instance:
    names = find_tables(source.names, REQUIRED_TABLES, MATRICES)
    needs_places = "distances" not in names
    fields: dict[str, Any] = {}
    factories: list[str] = []
    problems = Problems()
    with problems.raised_together():
        settings = TableSettings(source, names["settings"], overrides, problems)
        with problems.collecting():
            fields["factories"], factories = read_factories(
                source, names["factories"], settings, needs_places, problems
            )
        fields["orders"], orders = read_orders(
            source, names["orders"], settings, needs_places, factories, problems
        )
        for matrix in MATRICES:
            if matrix in names and factories:
                with problems.collecting():
                    reader = MatrixReader(factories, orders, settings)
                    fields[matrix] = reader.read(source, names[matrix], matrix == "travel_times", problems)
    return Instance.parse({"name": default_name} | settings.fields | fields)
