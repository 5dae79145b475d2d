from datetime import datetime

import pytest
from support import ROOT

import mfisp

START = "start,2027-03-01 06:00\n"


def orders(column, *cells, mark=";"):
    rows = [f"J{n}{mark}0{mark}0{mark}1{mark}1{mark}{cell}" for n, cell in enumerate(cells)]
    return "\n".join([mark.join(["id", "x", "y", "weight", "processing", column]), *rows])


def dues(path, **settings):
    return [order.due for order in mfisp.read(path, settings).orders]


def test_the_planners_example_has_places_dates_and_customers():
    instance = mfisp.read(ROOT / "tests" / "fixtures" / "planner-without-rules")
    assert (len(instance.orders), len(instance.factories)) == (40, 4)
    assert instance.start == datetime(2027, 3, 1, 6)
    assert (instance.orders[0].due, instance.orders[0].extra["town"]) == (13, "Sheffield")
    assert instance.distance(0, 4) == pytest.approx(1.25 * 44.26, abs=0.1)  # 0.3969° south, 0.0499° east


@pytest.mark.parametrize(
    "text",
    [
        "id;x;y;weight;due;F1;F2\r\nA;3;4;4,5;5;1;2\r\nB;6;8;2;;;0,5\r\n",
        "id\tx\ty\tweight\tdue\tF1\tF2\rA\t3\t4\t4.5\t5\t1\t2\rB\t6\t8\t2\t\t\t0.5",
        "sep=;\nid;x;y;weight;due;F1;F2\nA;3;4;4.5;5;1;2\nB;6;8;2;;;0.5\n\x1a",
        'Orders, week 9\n\n f2 , Weight (t) ,ID,X,Y,Due Date,F1 (h)\n2, "4,5", A ,3,4,5:00,1\n'
        ",,,\n0:30,2,B,6,8\n,6.5,Total\n",
        "\ufeff,id,x,y,weight_t,DUE,F1,F2,\n,A,3,4,4.50,5 h,1,2,\n"
        ",id,x,y,weight_t,DUE,F1,F2,\n,B,6,8,2e0,,,.5,\n",
    ],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(folder, text):
    clean = mfisp.read(folder())
    assert [order.processing for order in clean.orders] == [{"F1": 1, "F2": 2}, {"F2": 0.5}]
    assert mfisp.read(folder(orders=text)) == clean


@pytest.mark.parametrize(
    ("encoding", "name"),
    [(code, "Müller 北京") for code in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")]
    + [
        ("cp1252", name)
        for name in ("Müller", "Größe", "Café – 5 €", "São João à Évora", "O’Neill", "Conceição")
    ]
    + [("gbk", name) for name in ("北京", "A厂", "昆明理工大学（呈贡）", "张")],
)
def test_encodings(folder, encoding, name):
    instance = mfisp.read(folder(orders=orders("customer", name).encode(encoding)))
    assert instance.orders[0].extra == {"customer": name}


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1250", "Łódź"),
        ("cp1251", "Тверь"),
        ("cp932", "とうきょう"),
        ("cp1251", "Москва"),
        ("cp949", "서울특별시"),
    ],
)
def test_another_code_page_is_refused_until_it_is_named(folder, refusal, encoding, name):
    data = orders("town", name).encode(encoding)
    assert "encoding=" in refusal(folder(orders=data))
    assert mfisp.read(folder(orders=data), {"encoding": encoding}).orders[0].extra["town"] == name
    assert mfisp.read(folder(f"encoding,{encoding}", orders=data)).orders[0].extra["town"] == name


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,200", "2,5"], [1.2, 2.5]),
        (["1,5-", "2-"], [-1.5, -2]),
        (["1,200", "2.5"], [1200, 2.5]),
        (["1.200", "1.234,5"], [1200, 1234.5]),
        (["1,234,567", "1,200"], [1234567, 1200]),
        (["1 200,5", "1\xa0200", "1'200.5", "−3", "１２", "0,125"], [1200.5, 1200, 1200.5, -3, 12, 0.125]),
    ],
)
def test_decimal_marks_and_thousands_separators(folder, cells, values):
    assert dues(folder(orders=orders("due", *cells))) == values


def test_an_ambiguous_number_is_refused_with_the_setting_that_settles_it(folder, refusal):
    text = orders("due", "1,200")
    assert "row 2, column F (due): 1,200 could be 1.2 or 1200; set decimal=" in refusal(folder(orders=text))
    assert dues(folder(orders=text), decimal="comma") == [1.2]
    assert dues(folder("decimal,point", orders=text)) == [1200]
    assert "set decimal=" in refusal(folder(orders=orders("due", '"1,200"', mark=",")))
    assert dues(folder(orders=orders("due", "1.200", mark=","))) == [1.2]


@pytest.mark.parametrize(
    ("cell", "hours"),
    [
        ("2027-03-01", 18),
        ("2027-03-02 00:00", 18),
        ("2027-03-01 24:00", 18),
        ("2027-03-01T14:30:00", 8.5),
        ("2027/3/1 2:30 PM", 8.5),
        ("3/13/2027 12:00 AM", 282),
        ("13/03/27 06:00", 288),
        ("02.03.2027 06:00", 24),
        ("Tue, 2nd March 2027 6am", 24),
        ("Mar 2, 2027", 42),
        ("02-Mar-27", 42),
        ("2027年3月2日 6:00", 24),
        ("2027-02-28 06:00", -24),
        ("26:30", 26.5),
    ],
)
def test_due_dates(folder, cell, hours):
    assert dues(folder(START, orders=orders("due", cell))) == [hours]


def test_day_and_month_are_settled_by_other_dates_or_by_the_setting(folder, refusal):
    text = orders("due", "03/04/2027")
    assert "could be 2027-04-03 or 2027-03-04; set date_order=" in refusal(folder(START, orders=text))
    assert dues(folder(START, orders=text), date_order="mdy") == [90]
    assert dues(folder(START + "date_order,dmy", orders=text)) == [810]
    assert dues(folder("start,31/03/2027", orders=text)) == [96]


def test_time_zones_are_subtracted(folder):
    text = orders("due", "2027-03-01T12:00Z", "2027-03-01 12:00")
    assert dues(folder("start,2027-03-01T06:00+01:00", orders=text)) == [7, 6]


def test_a_later_start_leaves_less_time_until_a_date(folder):
    assert dues(folder(START, orders=orders("due", "2027-03-01 12:00")), start="2027-03-01 08:00") == [4]


@pytest.mark.parametrize(
    ("more", "column", "cell", "cause"),
    [
        ("", "due", "2027-03-01", "the setting start"),
        (START, "due", "14:30", "time of day or a duration"),
        (START, "due", "46447.5", "a date that lost its format"),
        (START, "due", "2027-02-30", "not a date"),
        (START, "due", "2027-03-01 12:00Z", "time zone"),
        ("", "due", "nan", "must be hours or a date"),
        ("", "due", "1e999", "finite"),
        ("", "due", "1,2,3,4", "must be hours or a date"),
        (START, "due", "27-03-01", "could start with the year"),
        ("", "deu", "1", "misspelling of 'due'"),
        ("", "F3", "1", "misspelling of 'F1'"),
        ("", "service (kg)", "1", "cannot be converted to h"),
        ("", "Weight", "1", "a second column for weight"),
        ("", "F1", "1", "not both"),
        ("", "note", '"open', "never closed"),
        ("fuel_prize,1", "due", "1", "did you mean 'fuel_price'"),
        ("speed,1", "due", "1", "set twice"),
        ("road_factor,1,3", "due", "1", "more cells than the header"),
        ("version,99\nnew_setting,1", "due", "1", "newer than this mfisp reads"),
    ],
)
def test_what_would_be_misread_is_refused(folder, refusal, more, column, cell, cause):
    assert cause in refusal(folder(more, orders=orders(column, cell)))


@pytest.mark.parametrize("column", ["lot", "date", "city", "order", "height", "notes", "PO", "extra:deu"])
def test_a_planners_own_columns_are_carried(folder, column):
    instance = mfisp.read(folder(orders=orders(column, "'s-Hertogenbosch")))
    assert instance.orders[0].extra == {column.removeprefix("extra:"): "'s-Hertogenbosch"}


def test_all_errors_come_at_once_with_their_places(folder, refusal):
    path = folder(
        "road_factor,far",
        factories="id,x,y,max_vehicles\nF1,0,0,1.5\nF2,30,\n",
        orders="Title\nid,x,y,weight,F1,F2\nA,east,4,-1,1,2\n\nA,6,8,13,,-2\nC,1,1,,,\n",
    )
    places = [line.split(": ")[1] for line in refusal(path).splitlines()]
    assert sorted(places) == [
        "factories.csv, row 2, column D (max_vehicles)",
        "factories.csv, row 3, column C (y)",
        "orders.csv, row 3, column B (x)",
        "orders.csv, row 3, column D (weight)",
        "orders.csv, row 5, column A (id)",
        "orders.csv, row 5, column D (weight)",
        "orders.csv, row 5, column F (F2)",
        "orders.csv, row 6, column D (weight)",
        "orders.csv, row 6, column E (F1)",
        "settings.csv, row 13, column B (value)",
    ]


def test_a_matrix_is_keyed_by_id_in_any_order_and_may_hold_other_sites(folder):
    text = "km;B;Z;F1;A;F2\nA;1,5;9;2;;3\nZ;9;9;9;9;9\nF2;4;9;5;6;0\nB;0;9;7;8;1,250\nF1;10;9;0;11;12\n"
    path = folder(distances=text, factories="id\nF1\nF2\n")
    expected = [[0, 12, 11, 10], [5, 0, 6, 4], [2, 3, 0, 1.5], [7, 1.25, 8, 0]]
    assert mfisp.read(path).distances.tolist() == expected


def test_a_matrix_may_spell_ids_loosely_and_have_them_last(folder):
    path = folder(
        orders="id,weight,processing\n007,1,1", factories="id\nF1", distances="f1,7,\n0,2,F1\n3,0,7"
    )
    assert mfisp.read(path).distances.tolist() == [[0, 2], [3, 0]]


def test_an_order_for_a_customer_called_total_is_kept(folder):
    assert len(mfisp.read(folder(orders=orders("customer", "Ames", "Bell", "Total"))).orders) == 3


def test_gaps_in_a_matrix_are_named(folder, refusal):
    message = refusal(folder(distances=",F1,F2,A,B\nF1,0,,1,1\nF2,1,0,-1,1\nA,1,1,0,1\n"))
    assert "distances.csv, row 2, column C (F2): is empty" in message
    assert "row 3, column D (A): must be from 0" in message
    assert "no row for B" in message


def test_a_misspelt_table_is_not_passed_over(folder, refusal):
    assert "distance.csv looks like a misspelling of 'distances'" in refusal(folder(distance="x"))


def test_settings_override_tables_and_json_alike(folder, refusal, tmp_path):
    mfisp.write(mfisp.read(folder()), tmp_path / "a.json")
    for path in (folder(), tmp_path / "a.json"):
        instance = mfisp.read(path, {"Fuel price": "9,5", "speed": 50, "power": "1.250", "encoding": "gbk"})
        assert (instance.costs.fuel_price, instance.vehicle.speed, instance.costs.power) == (9.5, 50, 1.25)
        assert "did you mean 'speed'" in refusal(path, sped=1)
        assert "speed" in refusal(path, speed="0")
        assert "point or comma" in refusal(path, decimal="both")
        assert "encoding must be" in refusal(path, encoding="zip")
        assert "--set start" in refusal(path, start="soon")
