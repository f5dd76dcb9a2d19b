"""The ``arcflow`` solver: a whole flow from the source, each unit of which is one stock.

    minimise    sum_s cost(s) z[s]
    subject to  flow in = flow out                      at every node but the source
                flow on the arcs of order i >= demand(i)
                z[s] <= supply(s)

Each distinct capacity has an exit. A node's flow may go to the shortest exit that holds it, on to
longer ones, and leaves through z[s] for a stock of that capacity.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence

from ...model import Cut, Plan, Problem
from ..core.budget import Budget
from ..packing.stocks import usable_supply
from .driver import integer_method
from .flow_graph import FlowGraph
from .model import IntegerModel


class ArcFlow:
    def __init__(self, problem: Problem, start: Plan | None, budget: Budget) -> None:
        self.problem = problem
        stocks = problem.available_stocks
        self.exits = sorted({problem.capacities[stock] for stock in stocks})
        self.graph = graph = FlowGraph(problem, self.exits, budget)

        self.model = model = IntegerModel(tight=True)
        most = problem.pieces
        self.flow = {arc: model.variable(0, problem.demands[arc.order]) for arc in graph.arcs}
        self.ending = {node: model.variable(0, most) for node in graph.nodes[1:]}
        self.onward = [model.variable(0, most) for _ in self.exits[1:]]
        supply = usable_supply(problem)
        self.bought = {s: model.variable(0, supply[s], problem.costs[s]) for s in stocks}
        self._add_rows(budget)
        if start is not None:
            self._hint(start)

    def _exit(self, length: int) -> int:
        return bisect_left(self.exits, length)

    def _add_rows(self, budget: Budget) -> None:
        nodes, exits, orders = defaultdict(list), defaultdict(list), defaultdict(list)
        for arc, variable in self.flow.items():
            budget.check_time()
            nodes[arc.tail].append((variable, -1))
            nodes[arc.head].append((variable, 1))
            orders[arc.order].append((variable, 1))
        for node, variable in self.ending.items():
            nodes[node].append((variable, -1))
            exits[self._exit(node)].append((variable, 1))
        for index, variable in enumerate(self.onward):
            exits[index].append((variable, -1))
            exits[index + 1].append((variable, 1))
        for stock, variable in self.bought.items():
            exits[self._exit(self.problem.capacities[stock])].append((variable, -1))
        del nodes[0]
        for terms in (*nodes.values(), *exits.values()):
            budget.check_time()
            self.model.row(terms, 0, 0)
        for order, terms in orders.items():
            self.model.row(terms, low=self.problem.demands[order])

    def _hint(self, start: Plan) -> None:
        hint = self.model.hint = [0] * len(self.model.costs)
        for stock, pieces, repeat in start.cuts:
            path = list(self.graph.path(pieces))
            end = path[-1].head
            onward = self.onward[self._exit(end) : self._exit(self.problem.capacities[stock])]
            for variable in (*map(self.flow.__getitem__, path), self.ending[end], *onward):
                hint[variable] += repeat
            hint[self.bought[stock]] += repeat

    def cuts(self, values: Sequence[int]) -> Iterator[Cut]:
        """Split the flow into paths, walking back from where each ends.

        Every cut is put on the longest stock; the caller moves it to the cheapest.
        """
        longest = max(self.bought, key=self.problem.capacities.__getitem__)
        left = {arc: values[variable] for arc, variable in self.flow.items() if values[variable]}
        into = defaultdict(list)
        for arc in left:
            into[arc.head].append(arc)
        for end, variable in self.ending.items():
            ending = values[variable]
            while ending:
                path, node = [], end
                while node:
                    path.append(next(arc for arc in into[node] if left[arc]))
                    node = path[-1].tail
                repeat = min(ending, *(left[arc] for arc in path))
                for arc in path:
                    left[arc] -= repeat
                ending -= repeat
                yield Cut.of(longest, (arc.order for arc in path), repeat)


ARCFLOW = integer_method(ArcFlow, default_seconds=60)
