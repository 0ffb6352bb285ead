"""Find labels that are cut off, or that lie on another label or on a marked point."""

import itertools

import numpy as np
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from ecglab.plots.lettering import Letters


def labels(figure):
    """The text and the box in pixels of everything written, by matplotlib or by ``letters``."""
    drawn, original = [], Text.draw
    Text.draw = lambda text, renderer: drawn.append(text)
    try:
        figure.draw(figure.canvas.get_renderer())
    finally:
        Text.draw = original
    found = [
        (t.get_text(), t.get_window_extent().padded(-1), None)
        for t in dict.fromkeys(drawn)
        if t.get_visible() and t.get_text().strip()
    ]
    for ax in figure.axes:
        for shapes in ax.collections if ax.get_visible() else ():
            if isinstance(shapes, Letters):
                places = shapes.get_offset_transform().transform(shapes.get_offsets())
                for text, path, place in zip(shapes.texts, shapes.get_paths(), places, strict=True):
                    if text.strip() and np.isfinite(place).all():
                        box = path.get_extents(shapes.get_transform()).translated(*place)
                        found.append((text, box, ax if shapes.get_clip_on() else None))
    return found


def points(figure):
    """The centre and the radius in pixels of each marker that shows."""
    found = [np.empty((0, 3))]
    for ax in figure.axes:
        for line in ax.lines if ax.get_visible() else ():
            if line.get_marker() not in ("None", "", None) and len(line.get_xydata()):
                centres = line.get_transform().transform(line.get_xydata())
                centres = centres[((centres >= ax.bbox.min) & (centres <= ax.bbox.max)).all(axis=1)]
                radius = line.get_markersize() * figure.dpi / 144 / (2 if line.get_marker() == "." else 1)
                found.append(np.column_stack([centres, np.full(len(centres), radius)]))
    return np.vstack(found)


def faults(figure):
    written, marks, found = labels(figure), points(figure), []
    for text, box, clip in written:
        room = (clip.bbox if clip else figure.bbox).padded(0.6)
        if not (room.contains(*box.min) and room.contains(*box.max)):
            found.append(f"{text!r} is cut off")
        apart = np.maximum(np.maximum(box.min - marks[:, :2], marks[:, :2] - box.max), 0)
        if (np.hypot(*apart.T) < marks[:, 2] - 0.3).any():
            found.append(f"{text!r} lies on a point")
        for ax in figure.axes:
            if clip is None and ax.get_visible() and (ax.axison or ax.patches) and text not in own_texts(ax):
                inside = Bbox.intersection(box, ax.bbox.padded(-1))
                if inside is not None and inside.width > 0 and inside.height > 0:
                    found.append(f"{text!r} reaches into another panel")
    for ax in figure.axes:
        if ax.get_visible() and ax.get_legend() and ax.get_legend().get_window_extent().x0 < -1:
            found.append("a legend is cut off")
    for (a, first, _), (b, second, _) in itertools.combinations(written, 2):
        if first.overlaps(second):
            found.append(f"{a!r} overlaps {b!r}")
    return list(dict.fromkeys(found))


def own_texts(ax):
    return [text for shapes in ax.collections if isinstance(shapes, Letters) for text in shapes.texts]
