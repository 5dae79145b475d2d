"""A factory's lines at a given hour: when each is free, and what it is then set up for."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, count

from mfisp.data.instance import Instance
from mfisp.data.lines import Line
from mfisp.data.sites import Factory, Order
from mfisp.data.timetable import Job
from mfisp.replanning.hours import is_before, tidy


class LinesAtCut:
    """An order or a changeover that has begun is finished."""

    def __init__(
        self, factory: Factory, jobs: Sequence[Job], orders: Mapping[str, Order], now: float
    ) -> None:
        self._factory = factory
        self.begun = [job for job in jobs if is_before(job.start, now)]
        self.waiting = [job for job in jobs if not is_before(job.start, now)]
        free = dict(enumerate(factory.line_openings, 1))
        self._set_ups: dict[int, dict[str, object]] = {}
        self.changeover_costs: dict[str, float] = {}  # of those that have begun, by the order that follows
        for job in jobs:
            family = orders[job.order].family
            if job.changeover and is_before(job.changeover.start, now):
                self.changeover_costs[job.order], free[job.line] = job.changeover.cost, job.changeover.end
                self._set_ups[job.line] = {"family": family, "changed_over": True}
            if is_before(job.start, now):
                free[job.line] = job.end
                self._set_ups |= {job.line: {"family": family, "changed_over": False}} if family else {}
        self._opens = [max(tidy(hour), now) for hour in free.values()]

    def rest_of_factory(self, instance: Instance) -> Factory:
        """Lines that were only counted get ids, if their families have to be kept."""
        factory, opens = self._factory, self._opens
        lines: int | list[Line] | tuple[Line, ...] = factory.lines
        if self._set_ups and (factory.named_lines or instance.changeovers):
            named = factory.named_lines or [*self._new_lines(instance)]
            lines = [line.replace(**self._set_ups.get(number, {})) for number, line in enumerate(named, 1)]
        return factory.replace(lines=lines, opens=opens if len({*opens}) > 1 else opens[0], max_vehicles=None)

    def _new_lines(self, instance: Instance) -> Iterator[Line]:
        taken = {line.id for factory in instance.factories for line in factory.named_lines} | {
            *instance.groups
        }
        for number in range(1, self._factory.line_count + 1):
            name = f"{self._factory.id} line {number}"
            offers = chain([name], (f"{name} ({other})" for other in count(2)))
            yield Line(id=next(offer for offer in offers if offer not in taken))

    def sequence_that_keeps_lines(self) -> list[str]:
        """For a plan that does not name them. Lines that came free during one pause may now tie."""
        free, turn = dict(enumerate(self._opens, 1)), {}
        for job in self.waiting:
            turn[job.order], free[job.line] = (free[job.line], job.line), max(job.end, free[job.line])
        return sorted(turn, key=turn.__getitem__)
