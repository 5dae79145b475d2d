import json
from dataclasses import replace
from html.parser import HTMLParser

import pytest
from support import KINDS, PROVEN, ROOT, awkward

import mfisp
from mfisp.data.generator import COSTS, VEHICLE
from mfisp.report.page import render

INSTANCE, PLAN = PROVEN / "7x2-medium-rich-4.json", PROVEN / "7x2-medium-rich-4.plan.json"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.text = set(), set(), ""
        self.feed(html)
        self.text = " ".join(self.text.split())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attributes)
        self.text += " " if tag in ("td", "dd", "div") else ""

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize("kind", KINDS)
def test_awkward_instances_are_reported_with_their_cost(any_result, kind):
    result = any_result(awkward(kind, 3))
    html = render(result)
    assert f"Total cost {result.cost:,.2f}" in Page(html).text
    assert html.count('<tr class="stop">') == len(result.instance.orders)


@pytest.mark.parametrize("place", [{"x": 0, "y": 0}, {"lat": 90, "lon": 0}, {}])
def test_an_empty_order_list_is_reported(any_result, place):
    roads = {} if place else {"distances": [[0]]}
    instance = mfisp.Instance(
        vehicle=VEHICLE, costs=COSTS, factories=[{"id": "F"} | place], orders=[], **roads
    )
    text = Page(render(any_result(instance))).text
    assert "nothing to make or deliver" in text
    assert "No order is late" in text


@pytest.mark.parametrize(
    ("share", "gap"), [(None, "none known"), (0.75, "25.00%"), (0.99999, "under 0.01%"), (1, "optimal")]
)
def test_the_gap_is_stated_only_as_far_as_it_is_proven(any_result, share, gap):
    result = any_result(awkward("plain", 0))
    text = Page(render(replace(result, lower_bound=share and share * result.cost))).text
    assert f"Proven gap {gap}" in text
    assert ("optimal" in text) == (share == 1)


def test_a_late_order_is_explained_on_the_clock(on_a_road):
    result = on_a_road({"B": (2, 1, None), "A": (1, 1, 4)}, ["B", "A"], start="2027-03-01T06:00")
    assert (
        "A Mon 1 Mar 10:00 2.50 h 300.00 Waited for a vehicle 2.50 h F makes B (Mon 1 Mar 07:00) "
        "→ vehicle 1 drives 1 earlier trip and leaves (Mon 1 Mar 11:30) → arrives (Mon 1 Mar 12:30)"
    ) in Page(render(result)).text


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ('"><img src=x onerror=alert(1)>', None),
        ("</title></svg><script>alert(1)</script>", None),
        ("{{ 7 * 7 }} &amp; <!--", None),
        ("昆明工厂 مصنع", None),
        ("long" * 200, None),
        ("a\x00\x1b[31m\n\u202e\uffff", r"a\x00\x1b[31m\n\u202e\uffff"),
    ],
)
def test_users_text_stays_text(with_text, text, shown):
    page, harmless = Page(render(with_text(text))), Page(render(with_text("plain")))
    assert page.tags == harmless.tags
    assert page.attributes == harmless.attributes
    shown = shown or text
    assert f"Plan for {shown}" in page.text
    assert f"{shown}: {shown}" in page.text, "the factory's extra column"
    assert f"{shown}2 {shown} 5 3" in page.text, "an order with its extra column, weight and sequence"
    assert page.text.isprintable()


def test_the_command_reports_a_plan_file(cli, tmp_path):
    assert cli("report", INSTANCE, PLAN, "-o", tmp_path / "plan.html").status == 0
    cost = json.loads(PLAN.read_text())["total_cost"]
    assert f"Total cost {cost:,.2f}" in Page((tmp_path / "plan.html").read_text(encoding="utf-8")).text


def test_a_stored_bound_is_shown_only_for_the_instance_that_it_was_proven_for(cli, tmp_path, any_result):
    plan, page = tmp_path / "plan.json", tmp_path / "plan.html"
    mfisp.write_plan(any_result(mfisp.read(INSTANCE), lower_bound=1234.5), plan)
    for settings, shown in (((), True), (("--set", "fuel_price=0"), False)):
        assert cli("report", INSTANCE, plan, "-o", page, *settings).status == 0
        assert ("No plan can cost less than 1,234.50" in page.read_text(encoding="utf-8")) == shown


def test_an_infeasible_plan_lists_its_violations_and_writes_nothing(cli, tmp_path):
    plan = tmp_path / "plan.json"
    plan.write_text('{"format": "mfisp-plan", "version": 1, "factories": []}')
    outcome = cli("report", INSTANCE, plan, "-o", tmp_path / "plan.html")
    assert outcome.status == 1
    assert outcome.out.count("not produced by any factory") == 7
    assert not (tmp_path / "plan.html").exists()


@pytest.mark.parametrize("target", [INSTANCE, PLAN])
def test_the_output_may_not_be_an_input(cli, tmp_path, target):
    for source in (INSTANCE, PLAN):
        (tmp_path / source.name).write_bytes(source.read_bytes())
    outcome = cli("report", tmp_path / INSTANCE.name, tmp_path / PLAN.name, "-o", tmp_path / target.name)
    assert outcome.status == 2
    assert "the input itself" in outcome.err
    assert (tmp_path / target.name).read_bytes() == target.read_bytes()


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_the_planners_tables_are_reported_with_their_own_columns(cli, tmp_path, any_result, suffix):
    folder, plan = ROOT / "instances" / "planner", tmp_path / f"plan{suffix}"
    result = any_result(mfisp.read(folder))
    mfisp.write_plan(result, plan)
    assert cli("report", folder, plan, "-o", tmp_path / "plan.html").status == 0
    text = Page((tmp_path / "plan.html").read_text(encoding="utf-8")).text
    assert f"Total cost {result.cost:,.2f}" in text
    for order in result.instance.orders:
        assert f"{order.id} {order.extra['customer']} {order.extra['town']}" in text
