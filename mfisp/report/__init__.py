"""The HTML report and its charts. Each `plot_` function takes a `Result` and returns a `Figure`."""

from mfisp.report.costs import plot_costs, plot_progress
from mfisp.report.gantt import plot_gantt
from mfisp.report.page import write_report
from mfisp.report.route_map import plot_routes
from mfisp.report.svg import Figure

__all__ = ["Figure", "plot_costs", "plot_gantt", "plot_progress", "plot_routes", "write_report"]
