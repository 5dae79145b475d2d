"""Which of the planner's own columns names the customer."""

import re
from collections.abc import Iterable

from mfisp.data.sites import Site

_CUSTOMER = re.compile(
    r"customer|client|consignee|recipient|ship.?to|sold.?to|deliver.?to|company|kunde|empfänger|klant|客户"
)
_NAME = re.compile(r"name|nom\b|nombre|naam|名称")


def own_columns(sites: Iterable[Site]) -> list[str]:
    return list(dict.fromkeys(column for site in sites for column in site.extra))


def customer_column(orders: Iterable[Site]) -> str | None:
    """The column of words whose heading speaks most of a customer's name, or else the most varied one.

    A column of numbers or codes counts only if its heading speaks of the customer.
    """
    columns: dict[str, list[str]] = {}
    for order in orders:
        for heading, text in order.extra.items():
            columns.setdefault(heading, []).append(text)

    def fitness(heading: str) -> tuple[int, int]:
        texts, words = columns[heading], heading.casefold()
        is_wordy = 2 * sum(map(_is_words, texts)) > len(texts)
        score = (4 if _CUSTOMER.search(words) else 0) + is_wordy * (5 if _NAME.search(words) else 3)
        return score, len(set(texts))

    best = max(columns, key=fitness, default=None)
    return best if best is not None and fitness(best)[0] else None


def _is_words(text: str) -> bool:
    return sum(map(str.isalpha, text)) > max(1, 2 * sum(map(str.isdigit, text)))
