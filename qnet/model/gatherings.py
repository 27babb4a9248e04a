"""Works out which joins gather the pieces of a fork."""

from collections.abc import Iterator

from qnet.model.reach import branch, spread
from qnet.model.specs import Model
from qnet.names import Name


class Gathering:
    """`edges` has, for each join that the fork's pieces can reach, the edges that lead there."""

    def __init__(self, model: Model, fork: Name) -> None:
        self._model = model
        self._fork = fork
        self._firsts = model.successors(fork)
        self.edges: dict[Name, list[int]] = {}
        for edge, first in enumerate(self._firsts):
            for join in branch(model, fork, first) & model.joins.keys():
                self.edges.setdefault(join, []).append(edge)
        self._level = self._joins_at_its_level()

    def is_gathered_at(self, join: Name) -> bool:
        """Or else the join belongs to a fork further in, and a later join to this one."""
        return join in self._level or (self._takes_all(join) and not self._has_later_join(join))

    def meeting(self) -> Name | None:
        return next(self.meetings(), None)

    def meetings(self) -> Iterator[Name]:
        """The joins that every edge leads to and that gather these pieces, the nearest first."""
        joins = [*self._level, *(join for join in self._model.joins if join in self.edges)]
        return (join for join in joins if self._takes_all(join) and self.is_gathered_at(join))

    def _takes_all(self, join: Name) -> bool:
        return len(self.edges.get(join, ())) == len(self._firsts)

    def _joins_at_its_level(self) -> list[Name]:
        """Those that a piece reaches with every later fork already joined, the nearest first."""
        model = self._model
        found: dict[Name, None] = {}
        deepest = len(model.nodes("fork"))
        reached = [(first, 0) for first in self._firsts]
        seen = set(reached)
        for name, depth in reached:
            if name in model.joins and depth == 0:
                found[name] = None
                if self._takes_all(name):
                    continue
            depth = max(depth + (model.roles.get(name) == "fork") - (name in model.joins), 0)
            if name != self._fork and depth <= deepest:
                onward = [(each, depth) for each in model.successors(name)]
                reached += [each for each in onward if each not in seen]
                seen.update(onward)
        return list(found)

    def _has_later_join(self, join: Name) -> bool:
        model = self._model
        after = spread(
            [join], lambda at: () if model.roles.get(at) == "fork" else model.successors(at)
        )
        return any(each in model.joins for each in after - {join})
