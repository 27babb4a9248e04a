"""Measures a drawn picture, in pixels."""

import itertools
from collections import defaultdict

from matplotlib.path import Path


def words(ax):
    return [text.get_text() for text in ax.texts]


def text_of(ax, wanted):
    (text,) = (text for text in ax.texts if text.get_text() == wanted)
    return text


def patches_of(ax, *kinds):
    return [patch for patch in ax.patches if patch.get_gid() in kinds]


def node_boxes(ax):
    nodes = patches_of(
        ax, "source", "station", "sink", "exit", "router", "fork", "join", "assembly"
    )
    return [Path(patch.get_path().vertices).get_extents(ax.transData) for patch in nodes]


def text_boxes(ax):
    return [(text.get_text(), text.get_window_extent()) for text in ax.texts]


def fill_behind(ax, text):
    middle = text.get_window_extent().get_points().mean(axis=0)
    behind = [p for p in ax.patches if p.get_fill() and p.contains_point(middle, radius=0)]
    return max(behind, key=lambda patch: patch.get_zorder()).get_facecolor()[:3]


def overlapping_texts(ax):
    pairs = itertools.combinations(text_boxes(ax), 2)
    return [(a, b) for (a, box), (b, other) in pairs if box.fully_overlaps(other)]


def texts_across_a_border(ax):
    """Those that are partly inside a node, or partly outside the Axes. Badges sit on borders."""
    frames = [*node_boxes(ax), ax.bbox]
    return [
        text
        for (text, box), artist in zip(text_boxes(ax), ax.texts, strict=True)
        for frame in ([ax.bbox] if artist.get_gid() == "badge" else frames)
        if (frame is ax.bbox or frame.fully_overlaps(box))
        and not (frame.contains(*box.min) and frame.contains(*box.max))
    ]


def routes(ax):
    return [patch.get_path().transformed(ax.transData) for patch in patches_of(ax, "route")]


def label_boxes(ax):
    return [patch.get_path().get_extents(ax.transData) for patch in patches_of(ax, "label")]


def arrows(ax):
    """For each pair of names, the lines of the label of each arrow from one to the other."""
    texts, nodes, labels = text_boxes(ax), node_boxes(ax), label_boxes(ax)

    def lines_in(box):
        return [text for text, at in texts if box.contains(*at.get_points().mean(axis=0))]

    def name_at(point):
        return next(lines_in(box)[0] for box in nodes if box.padded(15).contains(*point))

    found = defaultdict(list)
    for route in routes(ax):
        on_it = [box for box in labels if route.intersects_bbox(box, filled=False)]
        label = [line for box in on_it for line in lines_in(box)]
        found[name_at(route.vertices[0]), name_at(route.vertices[-1])].append(label)
    return dict(found)


def routes_through(ax, box):
    return sum(route.intersects_bbox(box.padded(-1), filled=False) for route in routes(ax))
