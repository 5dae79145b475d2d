import pytest
from planned import road

from mfisp.views.customers import customer_column


@pytest.mark.parametrize(
    ("extra", "expected"),
    [
        (
            {"Item": "10", "Customer No": "000647", "Plant name": "Nord", "Customer Name": "Ames"},
            "Customer Name",
        ),
        ({"town": "York", "Kunde": "Ames"}, "Kunde"),
        ({"Item": "10", "Site": "Ames"}, "Site"),
        ({"Item": "10", "Customer No": "000647"}, "Customer No"),
        ({"Item": "10", "Material": "PNL-200"}, None),
    ],
)
def test_the_customer_is_found_among_the_planners_columns(extra, expected):
    assert customer_column(road({"a": {"extra": extra}}).orders) == expected
