"""Measures a drawn picture, in pixels."""

import itertools

from matplotlib.path import Path


def words(ax):
    return [text.get_text() for text in ax.texts]


def text_of(ax, wanted):
    (text,) = (text for text in ax.texts if text.get_text() == wanted)
    return text


def patches_of(ax, *kinds):
    return [patch for patch in ax.patches if patch.get_gid() in kinds]


def node_boxes(ax):
    nodes = patches_of(ax, "source", "station", "sink", "exit")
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
    """Those that are partly inside a node, or partly outside the Axes."""
    frames = [*node_boxes(ax), ax.bbox]
    return [
        text
        for text, box in text_boxes(ax)
        for frame in frames
        if (frame is ax.bbox or frame.fully_overlaps(box))
        and not (frame.contains(*box.min) and frame.contains(*box.max))
    ]


def routes(ax):
    return [patch.get_path().transformed(ax.transData) for patch in patches_of(ax, "route")]


def routes_through(ax, box):
    return sum(route.intersects_bbox(box.padded(-1), filled=False) for route in routes(ax))
