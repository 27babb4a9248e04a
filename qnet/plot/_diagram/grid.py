"""Columns of slots, which reserve room for every node, label and passing arrow.

Nodes take the even columns, and labels and exits the odd ones. An arrow has a slot in each column
that it crosses and bends only between columns, so it cannot run through anything.
"""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from qnet.plot._diagram.ranking import Stack
from qnet.plot._diagram.scene import Arrow
from qnet.plot._diagram.shapes import Shape, is_probability, label_size

LOOP_HEIGHT = 24.0
ARROW_ROOM = 9.0
_STACK_GAP = 50.0
_LIKELY = 0.7


@dataclass(eq=False)
class Slot:
    column: int
    width: float = 0.0
    above: float = 0.0  # the room it takes on each side of y
    below: float = 0.0
    nodes: dict[int, float] = field(default_factory=dict)  # each one's centre, relative to y
    y: float = 0.0


@dataclass(eq=False)
class Pin:
    """Where an arrow meets a slot."""

    slot: Slot
    node: int | None = None
    offset: float = 0.0

    @property
    def y(self) -> float:
        return self.slot.y + self.offset


@dataclass(eq=False)
class Track:
    """An arrow's pins from left to right, whichever way it points."""

    arrow: Arrow
    pins: list[Pin]
    label_slot: Slot

    @property
    def points_back(self) -> bool:
        return self.pins[0].node != self.arrow.tail

    @property
    def importance(self) -> float:
        """How much it matters that the arrow is straight."""
        if self.arrow.is_hold:
            return 0.2
        if self.points_back or len(self.pins) == 2:
            return 0.4
        return 3 if self.arrow.p >= _LIKELY else 1


@dataclass
class Grid:
    columns: list[list[Slot]]  # each from top to bottom
    tracks: list[Track]
    loops: list[Arrow]
    rungs: list[Arrow]  # between the two nodes of a stack

    def slots(self) -> Iterator[Slot]:
        return itertools.chain.from_iterable(self.columns)

    def hops(self) -> Iterator[tuple[Pin, Pin]]:
        """Each piece of an arrow, from one column to the next."""
        for track in self.tracks:
            yield from itertools.pairwise(track.pins)


def loop_height(loop: Arrow) -> float:
    """From the node to the middle of the loop's label. A large label would hide the loop."""
    if is_probability(loop.label):
        return LOOP_HEIGHT
    return LOOP_HEIGHT + 2 + label_size(loop.label)[1] / 2


def build(steps: Mapping[Stack, int], arrows: Sequence[Arrow], shapes: Sequence[Shape]) -> Grid:
    """The slots of one connected part. A head that has no step is an exit."""
    loops = {arrow.tail: arrow for arrow in arrows if arrow.tail == arrow.head}
    slots = [_stack_slot(stack, 2 * step, shapes, loops) for stack, step in sorted(steps.items())]
    slot_of = {node: slot for slot in slots for node in slot.nodes}
    tracks, rungs = [], []
    for arrow in arrows:
        if arrow.head not in slot_of:
            column = slot_of[arrow.tail].column + 1
            slot = slot_of[arrow.head] = _stack_slot((arrow.head,), column, shapes, {})
            width, height = label_size(arrow.label)
            slot.width += width + 1.6 * ARROW_ROOM
            slot.above = slot.below = max(slot.above, height / 2)
            slots.append(slot)
        if slot_of[arrow.tail] is not slot_of[arrow.head]:
            tracks.append(_track(arrow, slot_of))
            slots += [pin.slot for pin in tracks[-1].pins[1:-1]]
        elif arrow.tail != arrow.head:
            rungs.append(arrow)
    columns: list[list[Slot]] = [[] for _ in range(max(slot.column for slot in slots) + 1)]
    for slot in slots:
        columns[slot.column].append(slot)
    return Grid(columns, tracks, list(loops.values()), rungs)


def _stack_slot(
    stack: Stack, column: int, shapes: Sequence[Shape], loops: Mapping[int, Arrow]
) -> Slot:
    def loop_room(node: int) -> float:
        if node not in loops:
            return 0
        return loop_height(loops[node]) + label_size(loops[node].label)[1] / 2

    loop_widths = [label_size(loops[node].label)[0] for node in stack if node in loops]
    first, last = stack[0], stack[-1]
    half = (sum(shapes[node].height for node in stack) + _STACK_GAP * (len(stack) - 1)) / 2
    return Slot(
        column,
        width=max([shapes[node].width for node in stack] + loop_widths),
        above=half + loop_room(first),
        below=half + (loop_room(last) if last != first else 0),
        nodes={first: shapes[first].height / 2 - half, last: half - shapes[last].height / 2},
    )


def _track(arrow: Arrow, slot_of: Mapping[int, Slot]) -> Track:
    tail, head = (Pin(slot_of[n], n, slot_of[n].nodes[n]) for n in (arrow.tail, arrow.head))
    direction = 1 if head.slot.column > tail.slot.column else -1
    between = range(tail.slot.column + direction, head.slot.column, direction)
    pins = [tail, *(Pin(Slot(column)) for column in between), head]
    label_slot = pins[1].slot
    if between:
        label_slot.width, height = label_size(arrow.label)
        label_slot.above = label_slot.below = height / 2
    return Track(arrow, pins[::direction], label_slot)
