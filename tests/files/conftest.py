import pytest

import mfisp
from mfisp.engine.repair import repair

SETTINGS = """key,value
capacity,12
curb_weight,10
speed,60
fixed_cost,400
turnaround,0.5
load_fuel,0.0084
drag_fuel,0.00002
power,150
electricity_price,0.8
fuel_price,7.5
late_penalty,120
"""
FACTORIES = "id,x,y\nF1,0,0\nF2,30,40\n"
ORDERS = "id,x,y,weight,due,F1,F2\nA,3,4,4.5,5,1,2\nB,6,8,2,,,0.5\n"


@pytest.fixture
def folder(tmp_path):
    """Write a folder of CSV files, each given as text or bytes. `more` adds settings."""

    def write(more="", **tables):
        path = tmp_path / "tables"
        path.mkdir(exist_ok=True)
        defaults = {"orders": ORDERS, "factories": FACTORIES, "settings": SETTINGS + more}
        for name, content in (defaults | tables).items():
            (path / f"{name}.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture(scope="session")
def priced():
    """A result for a plan, or for one that gives each order a trip."""

    def price(instance, plan=None, **known):
        plan = plan or repair(instance, mfisp.Plan([]))
        return mfisp.Result(
            instance=instance, plan=plan, factories=mfisp.check(instance, plan).factories, **known
        )

    return price


@pytest.fixture
def refusal():
    """The message with which reading is refused."""

    def message(path, **settings):
        with pytest.raises(mfisp.InputError) as caught:
            mfisp.read(path, settings)
        return str(caught.value)

    return message
