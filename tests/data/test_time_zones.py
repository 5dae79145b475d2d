import json
import os
import subprocess
import sys

import pytest
from support import PROVEN, ROOT

JSON, TABLES = PROVEN / "5x2-medium-1.json", ROOT / "tests" / "fixtures" / "v2" / "tables"
NO_ZONES = [
    *("Europe/Londres", "Europe", "Europe/", "Europe/London/x", "Europe/__init__/x", "__init__/x"),
    *("Europe/__init__.py", "zone.tab", "../UTC", "/UTC", ".", "a.b/c", "UTC\0", "+01:00", "x" * 300),
]


@pytest.mark.parametrize("name", NO_ZONES, ids=lambda name: ascii(name[:20]))
def test_a_name_that_is_no_zone_is_refused_under_its_setting(cli, tmp_path, name):
    day = json.loads(JSON.read_text()) | {"version": 2, "start": "2027-03-01T06:00", "timezone": name}
    (tmp_path / "day.json").write_text(json.dumps(day))
    assert cli("convert", TABLES, tmp_path / "tables").status == 0
    settings = tmp_path / "tables" / "settings.csv"
    rows = [row for row in settings.read_text("utf-8-sig").splitlines() if not row.startswith("timezone")]
    settings.write_text("\n".join([*rows, f"timezone,{name.replace(chr(0), '?')}"]), "utf-8")
    given = "--set", f"timezone={name}"
    for source, *options in (
        [tmp_path / "day.json"],
        [tmp_path / "tables"],
        [JSON, *given],
        [TABLES, *given],
    ):
        status, _, err = cli("convert", source, tmp_path / "out.json", *options)
        assert status == 2
        assert "timezone" in err
        assert "must be a time zone such as Europe/London" in err


def test_zones_are_known_where_the_system_has_none():
    script = """
import mfisp, zoneinfo
day = mfisp.generate(1, 1).replace(timezone="Europe/London", start="2027-07-01T06:00")
print(zoneinfo.TZPATH, day.start.isoformat())
"""
    printed = subprocess.check_output([sys.executable, "-c", script], env=os.environ | {"PYTHONTZPATH": ""})
    assert printed.split() == [b"()", b"2027-07-01T06:00:00+01:00"]
