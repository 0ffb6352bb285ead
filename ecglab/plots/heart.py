"""A frontal section of the heart at one instant of a beat, seen as if the patient faced you."""

import numpy as np
from contourpy import contour_generator
from matplotlib.axes import Axes
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, ScaledTranslation

from ecglab.conduction import Beat, anatomy
from ecglab.conduction.anatomy import Points, curve, place
from ecglab.conduction.heartbeat import BLOCK, FOCUS_FIRES, SINUS_FIRES, UNSEEN, UPSTROKE, Wave, direction
from ecglab.conduction.spread import Field
from ecglab.plots.lettering import letters
from ecglab.plots.pen import Pen, arrow, as_path, disc, hold_square
from ecglab.plots.style import GREY, INK, axes

#: The states of muscle differ in lightness as well as hue, and two of them carry a mark: arrows, and stripes.
RESTING, DEPOLARISING, DEPOLARISED = "#F6DDD6", "#F7A600", "#A8304F"
RECOVERING = ("#A39BD2", "#89A9DE", "#8CC0EA", "#B2D9F3", "#DAECF9")  #: from just begun to nearly done
WALL, BLOOD, VESSEL, STRIPE, FIBRE = "#6E3B45", "#FDF8F6", "#E9EDF1", "#35679B8C", "#1F4E5F"
SPAN = 15.2 + 15.4j  #: centimetres that the drawing needs, across and up
ARROW_CELLS = 8  #: of the model's grid, along each side of the patch that one small arrow sums up
FRONT = UNSEEN, 0.7 * UPSTROKE  #: the steep part of the upstroke, which is drawn as the front
FLASH = 0.02  #: seconds for which a pacemaker is shown firing

# fmt: off
_CHAMBERS = curve(-3.9, -0.2, -4.2, 1.2, -4.02, 2.55, -3.2, 3.42, -2.0, 3.62, -1.1, 3.1, -0.75, 2.0, -0.85, 0.8,
                  -0.9, -0.2, closed=True), curve(
                  0.25, -0.2, 0.05, 0.9, 0.05, 2.2, 0.9, 2.8, 2.2, 2.75, 3.2, 2.1, 3.55, 1.05, 3.25, -0.2, closed=True)
_VALVES = (curve(-3.95, -0.15, -3.2, -0.35, -2.65, -1.15), curve(-0.75, -0.2, -1.5, -0.4, -2.0, -1.15),
           curve(0.15, -0.2, 0.9, -0.4, 1.4, -1.2), curve(3.3, -0.15, 2.55, -0.4, 2.05, -1.2))
#: The great vessels, as a middle line and a width: the vena cava, the aorta's three branches and its arch.
_VESSELS = ((curve(-2.9, 3.0, -2.75, 4.2, -2.45, 5.3), 1.3), (curve(0.3, 4.6, 0.3, 5.3, 0.45, 5.95), 0.45),
            (curve(1.2, 4.6, 1.35, 5.3, 1.6, 5.9), 0.4), (curve(2.0, 4.2, 2.4, 4.9, 2.75, 5.4), 0.4),
            (curve(-0.7, 2.6, -0.45, 3.9, 0.6, 4.7, 1.9, 4.45, 2.5, 3.5, 2.4, 2.4), 1.35))
# fmt: on
#: Each name, the upright place where it is written, and the point that it names if that is elsewhere.
_NAMES = (
    ("right\natrium", -2.5 + 1.7j, None),
    ("left\natrium", 1.75 + 1.35j, None),
    ("right\nventricle", -2.42 - 2.25j, None),
    ("left\nventricle", 1.68 - 2.45j, None),
    ("sinus\nnode", -4.6 + 4.7j, anatomy.SINUS_NODE),
    ("AV\nnode", -5.9 + 0.1j, anatomy.AV_NODE),
    ("bundle\nof His", 5.7 + 0.9j, anatomy.HIS[11]),
    ("right\nbranch", -5.5 - 4.5j, anatomy.BRANCHES["right"][19]),
    ("left\nbranch", 5.8 - 3.9j, anatomy.BRANCHES["left"][19]),
    ("septum", -3.5 - 7.1j, place(-0.42 - 4.9j)),
)
_IN_ATRIA = place([written for name, written, _ in _NAMES if "atrium" in name])  #: no arrow may cover these


def heart(beat: Beat, time: float, *, ax: Axes | None = None) -> Axes:
    """The heart ``time`` seconds into a beat of ``ecglab.conduction.beat``. ``states`` draws the key to it."""
    ax = axes(ax, 4.2, 4.2)
    centimetre = hold_square(ax, SPAN)
    pen = Pen(ax, Affine2D().rotate_deg(-beat.turn) + ax.transData)
    for edge, colour in ((1.4, "#C5CDD6"), (0, VESSEL)):
        for line, width in _VESSELS:
            pen.lines([line], colour, width * centimetre + edge, cap="butt")
    pen.fill([np.append(anatomy.VENTRICLES[: 12 * anatomy.BETWEEN + 1], anatomy.AV_NODE)], BLOOD)
    _muscle(pen, anatomy.ATRIA, beat.atria, time)
    pen.fill(_CHAMBERS, (BLOOD, 0.6), edge=(WALL, 0.35), width=0.6)
    pen.lines(_VALVES, "#B99A9A", 1.8)
    _muscle(pen, anatomy.VENTRICLES, beat.ventricles, time)
    _conduction(pen, beat, time)
    pen.fill([*_small_arrows(beat.atria, time), *_small_arrows(beat.ventricles, time)], INK)
    _names(ax, beat.turn, centimetre)
    return ax


def grip(ax: Axes, turn: float) -> complex:
    """Draw a two-headed arrow beyond the apex, to show that the heart can be turned. Returns its middle."""
    arc = 1.08 * anatomy.APEX * direction(turn) * np.exp(1j * np.linspace(-0.06, 0.06, 9))
    pen = Pen(ax)
    pen.lines([arc], GREY, 1.3)
    pen.fill([arrow(a, 0.42 * (a - b) / abs(a - b), 0.1) for a, b in (arc[:2], arc[:-3:-1])], GREY)
    return complex(arc[4])


def states(ax: Axes) -> None:
    """The key to the muscle's four states, in two rows in the middle of the axes."""
    ax.set_axis_off()
    middle = ScaledTranslation(0.5, 0.5, ax.transAxes)  # type: ignore[arg-type]
    points = Affine2D().scale(1 / 72) + ax.figure.dpi_scale_trans + middle
    pen, box = Pen(ax, points), np.array([-8 - 5j, 8 - 5j, 8 + 5j, -8 + 5j, -8 - 5j])
    at = np.array([-109 + 7j, 12 + 7j, -109 - 7j, 12 - 7j])
    for z, colour in zip(at, (RESTING, DEPOLARISING, DEPOLARISED), strict=False):
        pen.fill([z + box], colour)
    for x, colour in zip(np.linspace(-8, 8, len(RECOVERING), endpoint=False), RECOVERING, strict=True):
        pen.fill([at[3] + np.maximum(box.real, x) + 1j * box.imag], colour)
    pen.fill([at[3] + box], None, stripes=STRIPE)
    pen.fill([arrow(at[1] - 5, 10, 1)], INK)
    pen.lines([z + box for z in at], WALL, 0.6)
    names = ["resting: charged", "depolarising: the front", "depolarised: contracts", "recovering: recharges"]
    letters(ax, at.real + 12, at.imag, names, size=8, align=0, transform=points)


def _where(wave: Wave, positive: Field) -> Path:
    """The region in which a field is above 0, with a smooth edge."""
    z = wave.sheet.points
    found = contour_generator(z.real, z.imag, positive, fill_type="ChunkCombinedCode").filled(0, np.inf)
    return Path(*(chunks[0] for chunks in found))  # type: ignore[arg-type]


def _muscle(pen: Pen, outline: Points, wave: Wave, time: float) -> None:
    since, left = wave.clocks(time)
    starts = np.linspace(wave.recovering, 0, len(RECOVERING), endpoint=False)
    fields = [np.minimum(x, left) for x in (since - FRONT[0], since - FRONT[1], *(x - left for x in starts))]
    edge = as_path(outline)
    layers = [(edge, RESTING)]  # each later state is painted over the earlier ones
    for field, colour in zip(fields, (DEPOLARISING, DEPOLARISED, *RECOVERING), strict=True):
        if (field > 0).all():
            layers = [(edge, colour)]
        elif (field > 0).any():
            layers.append((_where(wave, field), colour))
    for shape, colour in layers:
        pen.fill([shape], colour, within=edge)
    if (fields[2] > 0).any():
        pen.fill([_where(wave, fields[2])], None, stripes=STRIPE, within=edge)
    pen.lines([edge], WALL, 1.1)


def _small_arrows(wave: Wave, time: float) -> list[Points]:
    """Which way each stretch of the depolarising front points."""
    since, _ = wave.clocks(time)
    front = wave.sheet.muscle & (since > FRONT[0]) & (since < FRONT[1])
    if not front.any():
        return []
    rows, columns = np.nonzero(front)
    patches = rows // ARROW_CELLS * front.shape[1] + columns // ARROW_CELLS
    places, dipoles = wave.sheet.points[front], wave.sheet.dipoles(wave.voltage(time))[front]
    arrows: dict[complex, Points] = {}
    names, counts = np.unique(patches, return_counts=True)
    for patch in names[np.argsort(-counts, kind="stable")][: np.sum(counts >= ARROW_CELLS)]:
        middle, way = places[patches == patch].mean(), np.exp(1j * np.angle(dipoles[patches == patch].sum()))
        if all(abs(middle - other) > 0.7 for other in arrows) and np.abs(middle - _IN_ATRIA).min() > 1.15:
            arrows[middle] = arrow(middle - 0.29 * way, 0.58 * way, 0.07)
    return list(arrows.values())


def _conduction(pen: Pen, beat: Beat, time: float) -> None:
    """The nodes and the fibres. What carries the impulse at this instant is lit."""
    fibres = {"His": anatomy.HIS, **anatomy.BRANCHES}
    pen.lines(fibres.values(), ("white", 0.75), 3.2)
    pen.lines(fibres.values(), FIBRE, 1.8)
    pen.lines([anatomy.HIS], FIBRE, 3.2)
    lit = [line[np.abs(time - beat.fibres[name]) <= FLASH / 4] for name, line in fibres.items()]
    if lit := [line for line in lit if len(line) > 1]:
        pen.lines(lit, FIBRE, 4)
        pen.lines(lit, DEPOLARISING, 2.6)
    nodes = {
        anatomy.SINUS_NODE: beat.rhythm != "fibrillation" and 0 <= time - SINUS_FIRES < FLASH,
        anatomy.AV_NODE: beat.waiting[0] <= time < beat.waiting[1],
    }
    if beat.rhythm == "ventricular":
        nodes[anatomy.FOCUS] = 0 <= time - FOCUS_FIRES < FLASH
    pen.fill([disc(z, 0.75) for z, firing in nodes.items() if firing], (DEPOLARISING, 0.5))
    for z, firing in nodes.items():
        shape = _star(z) if z == anatomy.FOCUS else disc(z, 0.33)
        pen.lines([shape], "white", 2.6)
        pen.fill([shape], DEPOLARISING if firing else FIBRE, edge=FIBRE, width=1)
    if (branch := anatomy.BRANCHES.get(beat.rhythm.removesuffix("_block"))) is not None:
        at = branch[np.searchsorted(anatomy.along(branch), BLOCK)]
        cross = [at + 0.27 * np.array([way, -way]) for way in (1 + 1j, 1 - 1j)]
        pen.lines(cross, "white", 5)
        pen.lines(cross, INK, 2.4)


def _star(centre: complex) -> Points:
    corners = np.arange(11)
    return centre + 1j * np.where(corners % 2, 0.24, 0.56) * np.exp(2j * np.pi * corners / 10)


def _names(ax: Axes, turn: float, centimetre: float) -> None:
    """The names go round with the heart, and stay level."""
    size = min(8.5, 0.47 * centimetre)
    row, turned = 1.15 * size / centimetre, direction(turn)
    words, places, leaders = [], [], []
    for name, written, named in _NAMES:
        rows, at = name.split("\n"), place(written) * turned
        half = np.array([0.27 * row * max(map(len, rows)) + 0.15, row * len(rows) / 2 + 0.1])
        room = np.array([ax.get_xlim()[1], ax.get_ylim()[1]]) - half
        at = complex(*np.clip([at.real, at.imag], -room, room))
        words += rows
        places += [at + 1j * row * ((len(rows) - 1) / 2 - k) for k in range(len(rows))]
        if named is not None:
            way = named * turned - at
            leaders.append(
                np.array([at + way / max(abs(way.real) / half[0], abs(way.imag) / half[1]), at + way])
            )
    pen = Pen(ax)
    pen.lines(leaders, GREY, 0.6)
    ends = [disc(end, 0.085) for _, end in leaders]
    pen.fill(ends, "white", edge=INK, width=0.5)
    letters(ax, np.real(places), np.imag(places), words, size=size)
