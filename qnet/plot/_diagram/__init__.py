"""The network picture: `scene` says what to show, `layout` where, and `drawing` paints it.

Lengths are in points at full size, and y grows downwards. `shapes` holds each kind of node's look.
"""
