"""What the process of `highs_process` does: branch and bound, on HiGHS.

This file is that process's script. As such it imports nothing from mfisp, so that it starts quickly.
"""

import math
import os
import pickle
import sys
import threading
from collections.abc import Callable, Mapping
from typing import IO, Any, NamedTuple

import highspy
import numpy as np

Limits = dict[int, tuple[float, float]]  # A node's lower and upper bounds, by column.
_Status = highspy.HighsModelStatus
_NOTHING_CHEAPER = (_Status.kInfeasible, _Status.kObjectiveBound)
_SOLVED = (_Status.kOptimal, *_NOTHING_CHEAPER)
_WHOLE = 1e-6
_WORTH_ALL_ROWS = 0.01  # the share of the first bound that they must add, to be solved at every node
# The simplex method is slow to reach the first relaxation, and quick to go from there to the next.
_RELAXATION_OPTIONS = {"threads": 1, "presolve": "off", "solver": "ipx"}


def load(arrays: Mapping[str, np.ndarray], options: Mapping[str, Any]) -> Any:
    highs = highspy.Highs()
    for name, value in {"output_flag": False, **options}.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise RuntimeError(f"HiGHS refuses the option {name} = {value}")
    sizes = (len(arrays["cost"]), len(arrays["row_lower"]), len(arrays["values"]))
    form = (int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0)
    names = ("cost", "lower", "upper", "row_lower", "row_upper", "starts", "indices", "values")
    integer = arrays["integer"].astype(np.int32)
    if highs.passModel(*sizes, *form, *map(arrays.get, names), integer) == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refuses the model: its numbers are too large")
    return highs


def solve_job(job: Any, send: Callable[[str, Any], None]) -> None:
    arrays, start, options = job
    search = _Search(arrays, options, send)
    send("start", None)
    status = search.branch(start) if arrays["priority"].any() else search.solve_node({}, math.inf, start)
    if status in _SOLVED:
        status = _Status.kOptimal if search.best < math.inf else _Status.kInfeasible
        search.send_bound(math.inf)
    send("end", highspy.Highs().modelStatusToString(status))


class _Node(NamedTuple):
    bound: float
    limits: Limits


class _Search:
    """HiGHS takes no priorities for branching, so the columns that have one are branched on here.

    The rows `in_relaxation` bound a node, if they are enough. HiGHS solves the nodes that are settled.
    """

    def __init__(
        self, arrays: Mapping[str, np.ndarray], options: Mapping[str, Any], send: Callable[[str, Any], None]
    ) -> None:
        self._arrays, self._options, self._send = arrays, options, send
        self._branching = np.flatnonzero(arrays["priority"]).astype(np.int32)
        self.best = self._solved_nodes_bound = math.inf
        self._sent_bound = -math.inf

    def send_bound(self, open_nodes_bound: float) -> None:
        bound = min(open_nodes_bound, self._solved_nodes_bound, self.best)
        if self._sent_bound < bound < math.inf:
            self._sent_bound = bound
            self._send("bound", bound)

    def _offer(self, cost: float, solution: Any) -> None:
        if cost < self.best:
            self.best = cost
            self._send("solution", np.array(solution))

    def branch(self, start: np.ndarray | None) -> Any:
        """Depth first until there is a solution, then the lowest bound first. Returns a status."""
        relaxation = self._relaxation(self._arrays["in_relaxation"])
        bound = self._first_bound(relaxation)
        if start is not None:
            integers = np.flatnonzero(self._arrays["integer"]).tolist()
            self.solve_node({k: (start[k], start[k]) for k in integers}, bound)
        of_all_rows = self._relaxation(np.ones_like(self._arrays["in_relaxation"]))
        if (higher := self._first_bound(of_all_rows)) * (1 - _WORTH_ALL_ROWS) > bound:
            relaxation, bound = of_all_rows, higher
        nodes = [_Node(bound, {})]
        while nodes := [node for node in nodes if node.bound < self.best]:
            if self.best < math.inf:
                nodes.sort(key=lambda node: -node.bound)
            node = nodes.pop()
            elsewhere = min((other.bound for other in nodes), default=math.inf)
            bound, children = self._split(relaxation, node)
            self.send_bound(min(bound, elsewhere))
            nodes += [_Node(bound, limits) for limits in children]
            if bound < self.best and not children:
                status = self.solve_node(node.limits, elsewhere)
                if status not in _SOLVED:
                    return status
        return _Status.kOptimal

    def _relaxation(self, rows: np.ndarray) -> Any:
        continuous = {**self._arrays, "integer": np.zeros_like(self._arrays["integer"])}
        relaxation, others = load(continuous, _RELAXATION_OPTIONS), np.flatnonzero(~rows).astype(np.int32)
        relaxation.deleteRows(len(others), others)
        return relaxation

    def _first_bound(self, relaxation: Any) -> float:
        relaxation.run()
        relaxation.setOptionValue("solver", "simplex")
        if relaxation.getModelStatus() != _Status.kOptimal:
            return -math.inf
        self.send_bound(bound := relaxation.getObjectiveValue())
        return bound

    def _bounds(self, limits: Limits) -> tuple[np.ndarray, np.ndarray]:
        lower, upper = self._arrays["lower"].copy(), self._arrays["upper"].copy()
        for column, both in limits.items():
            lower[column], upper[column] = both
        return lower, upper

    def _split(self, relaxation: Any, node: _Node) -> tuple[float, list[Limits]]:
        """The node's bound, and its children. It has none if it is settled, or if its relaxation fails."""
        columns, (bound, limits) = self._branching, node
        lower, upper = (own[columns] for own in self._bounds(limits))
        relaxation.changeColsBounds(len(columns), columns, lower, upper)
        relaxation.setOptionValue("objective_bound", self.best)
        relaxation.run()
        if (status := relaxation.getModelStatus()) != _Status.kOptimal:
            return math.inf if status in _NOTHING_CHEAPER else bound, []
        bound = max(bound, relaxation.getObjectiveValue())
        values, priority = (
            np.array(relaxation.getSolution().col_value)[columns],
            self._arrays["priority"][columns],
        )
        fraction = np.abs(values - values.round())
        if fraction.max() > _WHOLE:
            k = np.argmax((fraction > _WHOLE) * (priority + fraction))
        else:  # Whole values are not yet settled: the relaxation may price them too low.
            is_open = (values.round() > lower) & (priority == priority.min())
            if not is_open.any():
                return bound, []
            k = np.argmax(is_open)
        above = math.ceil(values[k] - _WHOLE)
        return bound, [limits | {columns[k]: own} for own in ((lower[k], above - 1), (above, upper[k]))]

    def solve_node(self, limits: Limits, elsewhere: float, start: np.ndarray | None = None) -> Any:
        """`elsewhere` is the bound on all other open nodes. Returns HiGHS's status."""
        lower, upper = self._bounds(limits)
        options = {**self._options, "objective_bound": self.best}
        highs = load({**self._arrays, "lower": lower, "upper": upper}, options)
        if start is not None:
            integers = np.flatnonzero(self._arrays["integer"]).astype(np.int32)
            highs.setSolution(len(integers), integers, start[integers])
        highs.cbMipImprovingSolution.subscribe(
            lambda e: self._offer(e.data_out.objective_function_value, e.data_out.mip_solution)
        )
        highs.cbMipInterrupt.subscribe(lambda e: self._pass_on(e.data_out.mip_dual_bound, elsewhere))
        highs.run()
        if (status := highs.getModelStatus()) == _Status.kOptimal:
            self._offer(highs.getObjectiveValue(), highs.getSolution().col_value)
            self._solved_nodes_bound = min(self._solved_nodes_bound, highs.getInfo().mip_dual_bound)
        return status

    def _pass_on(self, bound: float, elsewhere: float) -> None:
        if bound < math.inf:
            self.send_bound(min(bound, elsewhere))


def _serve(inbox: IO[bytes], outbox: IO[bytes]) -> None:
    def send(kind: str, value: Any) -> None:
        pickle.dump((kind, value), outbox)
        outbox.flush()

    def end_with_parent() -> None:
        os.read(inbox.fileno(), 1)
        os._exit(0)

    job = pickle.load(inbox)
    threading.Thread(target=end_with_parent, daemon=True).start()
    try:
        solve_job(job, send)
    except Exception as error:
        send("error", str(error) or type(error).__name__)


if __name__ == "__main__":
    _outbox = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever HiGHS prints must not get among the events
    _serve(sys.stdin.buffer, _outbox)
