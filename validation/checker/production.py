"""When each order is made, on which line, and what that costs (equations 2-6)."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from mfisp.data.limits import with_tolerance
from mfisp.data.lines import Changeover, Line
from mfisp.data.plan import FactoryPlan
from mfisp.data.sites import Factory, Order
from mfisp.data.spans import joined
from mfisp.data.timetable import Job, TimedChangeover
from mfisp.validation.checker.lookup import Lookup


def produce(lookup: Lookup, factory: Factory, part: FactoryPlan) -> tuple[Job, ...]:
    """Unless the plan says otherwise, each order goes to the line that is free first and can make it."""
    pauses, named = factory.standstills, factory.named_lines or [None] * factory.line_count
    lines = {
        number: _WorkingLine(lookup, factory, line, opens, pauses)
        for number, (line, opens) in enumerate(zip(named, factory.line_openings, strict=True), 1)
    }
    jobs = []
    for position, order in enumerate(map(lookup.orders.__getitem__, part.production)):
        hours = factory.hours_on_lines(order)
        number = min(hours, key=lambda n: lines[n].free) if part.lines is None else part.lines[position]
        changeover = lines[number].change_over(order)
        jobs.append(Job(order.id, *lines[number].work(hours[number], order.materials), number, changeover))
    return tuple(jobs)


class _WorkingLine:
    def __init__(
        self,
        lookup: Lookup,
        factory: Factory,
        line: Line | None,
        opens: float,
        factory_pauses: Sequence[tuple[float, float]],
    ) -> None:
        self.free, self._changeovers = opens, lookup.changeovers
        self._places = [line.id, factory.id, None] if line else [factory.id, None]
        self._pauses = joined([*factory_pauses, *line.pauses]) if line and line.pauses else factory_pauses
        self._family, self._is_changed_over = (line.family, line.changed_over) if line else (None, False)

    def change_over(self, order: Order) -> TimedChangeover | None:
        if order.family is None:
            return None
        row = self._changeover_to(order.family)
        self._family, self._is_changed_over = order.family, False
        return TimedChangeover(*self.work(row.hours), row.cost) if row and (row.hours or row.cost) else None

    def _changeover_to(self, family: str) -> Changeover | None:
        old = self._family
        if old is None or (old == family and self._is_changed_over):
            return None
        ranks: list[list[tuple[str | None, str | None]]] = [[(old, family)]]
        if old != family:
            ranks += [[(old, None), (None, family)], [(None, None)]]
        for families in ranks:
            for place in self._places:
                if rows := [row for pair in families for row in self._changeovers.get((*pair, place), ())]:
                    return max(rows, key=lambda row: (row.hours, row.cost))
        return None

    def work(self, hours: float, not_before: float | None = None) -> tuple[float, float]:
        """When it begins so many hours of work, and is done with them. It waits out the pauses."""
        start = clock = self.free if not_before is None else max(self.free, not_before)
        for begins, ends in self._pauses if hours else ():
            if ends <= clock:
                continue
            if clock + hours <= with_tolerance(begins):
                break
            if with_tolerance(start) >= begins:
                start = ends
            hours, clock = hours - max(0.0, begins - clock), ends
        self.free = clock + hours
        return start, self.free


def energy_cost(lookup: Lookup, factory: Factory, jobs: Iterable[Job]) -> float:
    """Each line's power, times the hours for which it makes these orders."""
    costs, hours_at = lookup.instance.costs, defaultdict[float, float](float)
    usual = costs.power if factory.power is None else factory.power
    price = costs.electricity_price if factory.electricity_price is None else factory.electricity_price
    for job in jobs:
        own = factory.named_lines[job.line - 1].power if factory.named_lines else None
        hours = factory.hours_on_lines(lookup.orders[job.order])[job.line]
        hours_at[usual if own is None else own] += hours
    return sum((price * power * hours for power, hours in hours_at.items()), 0.0)
