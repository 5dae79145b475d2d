import pytest

import mfisp

START = "start,2027-03-01 06:00\n"


def with_columns(headings, *rows):
    """Orders at one place, with these further columns."""
    return f"id|x|y|processing|{headings}\n" + "".join(f"J{n}|3|4|1|{row}\n" for n, row in enumerate(rows))


def test_a_clean_file_gets_one_line(folder):
    instance = mfisp.read(folder(START, orders=with_columns("weight|due", "1|2027-03-01 12:00")))
    assert instance.reading == ("Read 1 order and 2 factories. The start is Mon 1 Mar 2027 06:00.",)
    assert instance.notes == ()


def test_the_reading_names_renamed_converted_and_unused_columns_and_tables(folder):
    path = folder(orders=with_columns("Net Wt. [lb]|volume|Buyer|", "1000|2|Ames|x"), holidays="day")
    assert mfisp.read(path).reading[1:] == (
        "No order has a due time, so none can be late.",
        "orders.csv: 'Net Wt. [lb]' is weight (converted from lb to t), rules come from volume.",
        "orders.csv: not used for planning: Buyer, column H.",
        "Tables that are not used: holidays.csv.",
    )


def test_chinese_tables_headings_and_units(tmp_path, folder):
    path = folder("开始时间,2027年3月1日 6:00")
    (path / "orders.csv").unlink()
    text = "订单号,经度,纬度,重量（公斤）,交货日期,交货时间,加工时间/分钟\n"
    text += "甲,102.7,25,1500,2027年3月1日,14点30分,90\n合计,,,1500\n"
    (path / "订单.csv").write_text(text, "utf-8")
    (path / "factories.csv").write_text("工厂,经度,纬度,车辆数\n昆明,102.8,24.9,2", "utf-8")
    (order,) = mfisp.read(path).orders
    assert (order.id, order.lon, order.weight, order.due, order.processing) == (
        "甲",
        102.7,
        1.5,
        8.5,
        {"昆明": 1.5},
    )


@pytest.mark.parametrize(
    ("headings", "cells", "field", "value"),
    [
        ("GROSS_WEIGHT_KG", "1500", "weight", 1.5),
        ("Weight in lbs", "1000", "weight", 0.45359237),
        ("Weight (short tons)", "1", "weight", 0.90718474),
        ("Weight (tons)", "2", "weight", 2),
        ("weight|Gross weight (kg)", "1.5|1500", "weight", 1.5),
        ("weight|Delivery date|Delivery time|due", "1|2027-03-01|12:00|2027-03-01 12:00", "due", 6),
        ("weight", "1500 kg", "weight", 1.5),
        ("Weight|Weight unit", "1500|KG", "weight", 1.5),
        ("weight|service_minutes", "1|45", "service", 0.75),
        ("weight|service", "1|45 min", "service", 0.75),
        ("weight|Penalty per day", "1|48", "late_penalty", 2),
        ("weight|late_penalty (ct/min)", "1|50", "late_penalty", 30),
        ("weight|Late penalty (€)", "1|50", "late_penalty", 50),
        ("weight|due (days)", "1|2", "due", 48),
        ("weight|due (h)", "1|1000", "due", 1000),
        ("weight|Due (mm/dd/yyyy)", "1|03/04/2027", "due", 90),
        ("weight|due", "1|02/03/2027", "due", 42),
        ("weight|due", "1|03/02/2027", "due", 42),
        ("weight|due", "1|202703011430", "due", 8.5),
        ("weight|Deliv. date|Time", "1|02.03.2027|14:00:00", "due", 32),
        ("weight|Due time", "1|14:30", "due", 8.5),
        ("weight|Delivery time|Req. Deliv. Date", "1|143000|20270302", "due", 32.5),
        ("weight|Due date|Due time", "1|2027-03-02 00:00:00|9:15 AM", "due", 27.25),
        ("weight|Due date|Due time", "1|2027-03-02|", "due", 42),
    ],
)
def test_headings_units_and_dates(folder, headings, cells, field, value):
    assert getattr(mfisp.read(folder(START, orders=with_columns(headings, cells))).orders[0], field) == value


@pytest.mark.parametrize(
    ("headings", "cells", "cause"),
    [
        ("Gross weight|Net weight", "2|1", "(Net weight): a second column for weight, beside 'Gross weight'"),
        (
            "weight|Due date|Delivery date",
            "1|2027-03-01|2027-03-02",
            "a second column for due, beside 'Due date'",
        ),
        ("Weight (stone)", "1", "the unit 'stone' is unknown"),
        ("Weight (ton)", "1", "ambiguous"),
        ("weight|service (m)", "1|1", "cannot be converted to h"),
        ("weight|service (min)", "1|1:30", "must be a number"),
        ("weight|late_penalty (k€ per h)", "1|1", "is unknown"),
        ("weight|due (UTC)", "1|2027-03-01 12:00", "is unknown"),
        ("Weight (t)|Weight unit", "1|kg", "is in kg by its row, but in t by its heading"),
        ("weight", "1500", "if the weights are in kg, say so"),
        ("weight|due", "1|1000", "no plausible number of hours"),
        ("weight|due", "1|00000000", "no plausible number of hours"),
        ("weight|due", "1|0600", "no plausible number of hours"),
        ("weight|due", "1|2027-03-01 08:00-10:00", "give one time"),
        ("weight|volume", "1|large", "head it 'extra:volume'"),
    ],
)
def test_one_cause_gives_one_message_however_many_rows_have_it(folder, refusal, headings, cells, cause):
    (only,) = refusal(folder(START + "version,3", orders=with_columns(headings, *[cells] * 40))).splitlines()
    assert cause in only


def test_a_time_of_zero_beside_a_date_gets_a_note(folder):
    text = with_columns("weight|Delivery date|Delivery time", "1|20270302|120000", "1|20270302|000000")
    instance = mfisp.read(folder(START, orders=text))
    assert [order.due for order in instance.orders] == [30, 18]
    assert instance.notes[0].endswith("may stand for no time: J1")


def test_a_row_of_units(folder, refusal):
    text = "id,x,y,weight,F1,F2\n,mi,m,(kg),min,h\nA,1,500,1500,30,2"
    (order,) = mfisp.read(folder(orders=text)).orders
    assert (order.x, order.y, order.weight, order.processing) == (1.609344, 0.5, 1.5, {"F1": 0.5, "F2": 2})
    assert "kg here, but t in the heading" in refusal(folder(orders=text.replace("weight", "weight (t)")))


def test_two_currencies_get_a_note(folder):
    path = folder(
        orders=with_columns("weight|Penalty (€/h)", "1|2"),
        fleet="id,factory,count,km_cost (USD/mi)\nvan,F1,1,1",
    )
    assert mfisp.read(path).notes == (
        "prices are stated in EUR and USD, and are added up as if in one currency",
    )


def test_a_web_page_named_xls_is_named_for_what_it_is(refusal, tmp_path):
    (tmp_path / "orders.xls").write_text("<html><table></table></html>")
    assert "web page" in refusal(tmp_path / "orders.xls")


def test_volumes_must_share_a_unit(folder, refusal):
    path = folder(orders=with_columns("weight|Volume (m3)", "1|2"), fleet="id,Capacity (pallets)\nvan,8")
    assert "use one unit for both" in refusal(path)


def test_a_matrix_is_converted_by_its_name_or_its_corner(folder):
    tables = {
        "distances (miles)": ",F,A\nF,0,10\nA,no road,0",
        "travel_times": "minutes,F,A\nF,0,30\nA,2 h,0",
    }
    instance = mfisp.read(folder(factories="id\nF", orders="id,weight,processing\nA,1,1", **tables))
    assert (instance.distances[0, 1], instance.travel_times.tolist()) == (16.09344, [[0, 0.5], [2, 0]])


def test_a_setting_may_bring_its_unit(folder, refusal):
    instance = mfisp.read(folder(), {"speed": "50 mph", "load_fuel": "0.84 l/100 tkm"})
    assert (instance.vehicle.speed, instance.vehicle.load_fuel) == pytest.approx((80.4672, 0.0084))
    assert "cannot be converted" in refusal(folder(), speed="50 kg")


COLUMNS = "table,heading,field,unit\n"


def test_a_columns_table_maps_headings_once(folder):
    orders = "Report\nBeleg;Pos;x;y;Menge;weight;Werk 1;F2;volume\n"
    orders += "45;10;3;4;1500;heavy;30;1;loud\n45;20;3;4;500;;;1;"
    rows = ["Beleg,id", "Pos,id", "menge,weight,kg", "Werk 1,F1,min", "volume,text", "Termin,due"]
    instance = mfisp.read(folder(orders=orders, columns=COLUMNS + "".join(f"orders,{row}\n" for row in rows)))
    first, second = instance.orders
    assert (first.id, second.id, first.weight, first.processing) == (
        "45-10",
        "45-20",
        1.5,
        {"F1": 0.5, "F2": 1},
    )
    assert first.extra == {"weight": "heavy", "volume": "loud"}
    assert instance.notes == ("columns.csv, row 7: no column of the orders is headed 'Termin'",)


def test_a_columns_table_settles_two_rivals(folder):
    orders = with_columns("Gross weight (kg)|Net weight (kg)", "2000|1000")
    assert (
        mfisp.read(folder(orders=orders, columns=COLUMNS + "orders,Net weight,weight")).orders[0].weight == 1
    )


@pytest.mark.parametrize(
    ("row", "cause"),
    [("orders,due,wieght", "did you mean 'weight'"), ("ordres,due,due", "did you mean 'orders'")],
)
def test_a_slip_in_the_columns_table_is_refused(folder, refusal, row, cause):
    assert cause in refusal(folder(columns=COLUMNS + row))


@pytest.mark.parametrize(
    "row",
    [
        ",,,3,,",
        "Total North,,,3,2",
        "North,,,3,,Total",
        "Page 1 of 2",
        "Total,2,2,3,2",
        "-----",
        "**,,,3",
        "---,---,---,---,---",
        "Printed,08.03.2027,by,J Smith",
        "Region North",
        ",,,,,end",
    ],
)
def test_totals_and_remarks_are_skipped_with_a_note(folder, row):
    instance = mfisp.read(
        folder(orders=f"id,x,y,weight,processing,note\nA,1,1,1,1\nB,1,1,2,1\n{row}\nC,1,1,1,1")
    )
    assert [order.id for order in instance.orders] == ["A", "B", "C"]
    assert "skipped as totals or remarks: row 4" in instance.notes[0]


@pytest.mark.parametrize("row", ["D", ",1,1,3,1", "D,,,7,1,Total Ltd", ",,,7,1"])
def test_an_order_with_cells_missing_is_not_taken_for_a_remark(folder, refusal, row):
    assert "row 4" in refusal(
        folder(orders=f"id,x,y,weight,processing,customer\nA,1,1,1,1\nB,1,1,2,1\n{row}")
    )


def test_a_total_or_a_footer_is_no_truck_and_a_number_plate_is_one(folder):
    instance = mfisp.read(folder(fleet="Plate,Depot,Payload\nAB12,F2,8\nTotal,,8\nPrinted 08.03.2027"))
    assert [(group.id, group.count) for group in instance.fleet] == [("AB12", 1)]
