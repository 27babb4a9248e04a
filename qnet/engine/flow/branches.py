"""Which fork, and which of its edges, each piece comes from. Only joins with a count need this."""


class Split:
    """One passage through a fork, by a piece of the branch `parent` or by a whole customer."""

    def __init__(self, fork: object, parent: "Branch | None") -> None:
        self.fork = fork
        self.parent = parent
        self.branches: list[Branch] = []
        self.has_lost = False

    def renewed(self, edge: int) -> "Branch":
        """A branch of one moving piece, in place of that edge's."""
        branch = Branch(self, False)
        branch.moving = 1
        self.branches[edge] = self.branches.pop()
        return branch

    def optional_moving(self) -> int:
        moving = 0
        for branch in self.branches:
            moving += branch.moving * branch.is_optional
        return moving


class Branch:
    """The pieces that a split sent along one edge, and their own pieces.

    It is optional if it leads to a join that waits for only some.
    """

    def __init__(self, split: Split, is_optional: bool) -> None:
        self.split = split
        self.split.branches.append(self)
        self.is_optional = is_optional
        self.is_abandoned = False  # that join has gone on without it
        self.moving = self.left = 0


def count_in_branches(branch: Branch | None, moving: int, left: int) -> None:
    while branch is not None:
        branch.moving += moving
        branch.left += left
        branch = branch.split.parent


def is_abandoned(branch: Branch | None) -> bool:
    while branch is not None and not branch.is_abandoned:
        branch = branch.split.parent
    return branch is not None


def optional_split(branch: Branch | None) -> Split | None:
    """The outermost split for which this branch is optional."""
    found = None
    while branch is not None:
        found = branch.split if branch.is_optional else found
        branch = branch.split.parent
    return found
