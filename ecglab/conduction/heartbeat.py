"""One heartbeat: the voltage of every piece of muscle, the vector that they add up to, and the limb leads."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
from scipy.ndimage import gaussian_filter

from ecglab.conduction import anatomy, spread
from ecglab.conduction.anatomy import Points
from ecglab.conduction.spread import Field, Sheet
from ecglab.recording import Samples
from ecglab.validate import as_choice, as_number

RHYTHMS = ("normal", "ventricular", "left_block", "right_block", "fibrillation")
#: Each limb lead's direction in degrees, clockwise from the patient's left as cardiologists count.
LEADS = {"I": 0, "II": 60, "III": 120, "aVR": -150, "aVL": -30, "aVF": 90}
AUGMENTED = np.sqrt(3) / 2  #: aVR, aVL and aVF measure along a height of Einthoven's triangle, not a side

FS, DURATION = 500.0, 0.72
#: Seconds at which the ventricular focus fires, the sinus node fires, and the AV node lets the impulse go.
FOCUS_FIRES, SINUS_FIRES, HIS_FIRES = 0.03, 0.06, 0.2
FIBRE = 385.0  #: cm/s, in the bundle of His and its branches
#: Centimetres of each branch that are insulated. The left one is bare sooner, so the septum starts from the left.
INSULATED = {"left": 2.8, "right": 4.6}
LAG = {"left": 0.0, "right": 0.009}  #: seconds; the right ventricle starts a little after the left
BLOCK = 1.2  #: centimetres down a branch at which it is blocked
#: Seconds that a piece of muscle takes to depolarise. A cell takes 0.001, but a piece stands for all that lies
#: in front of it and behind it.
UPSTROKE = 0.03
UNSEEN = UPSTROKE / 5  #: at each end of that, in which the voltage hardly moves
#: Seconds for which the first muscle to depolarise stays so, of which the last ``FALL`` are its recovery.
ATRIAL_ACTION, VENTRICULAR_ACTION = 0.27, 0.38
ATRIAL_FALL, VENTRICULAR_FALL = 0.14, 0.18
#: By how much that time is shorter for each second later that muscle is normally reached. Above 1, the last to
#: depolarise is the first to recover, which is why a normal T wave points the same way as its QRS.
ATRIAL_SHORTENING, VENTRICULAR_SHORTENING = 0.85, 1.65
ATRIAL_GAIN, VENTRICULAR_GAIN = (
    0.035,
    0.3,
)  #: mV for each centimetre of front, chosen for waves of the usual size
#: The front and back walls, which the section lacks, add to the vector along the heart and mostly cancel across it.
#: So the part across counts for less.
ACROSS = 0.57
#: Fibrillation's spirals: the centre of each in the upright heart, its sense, and the hertz at which it wanders.
SPIRALS = ((-2.9 + 2.2j, 1, 1.3), (-0.6 + 1.4j, -1, -2.1), (2.2 + 1.6j, 1, 1.7))
SPIRAL_PERIOD, SPIRAL_PITCH, SPIRAL_WANDER = 0.16, 3.2, 0.8  #: seconds a turn; cm between turns; cm
SPIRAL_SHARE = 0.4  #: of their vector that is left: real wavelets are more and smaller, and cancel further


def _ease(share: Any) -> Any:
    share = np.clip(share, 0, 1)
    return share * share * (3 - 2 * share)


@dataclass(frozen=True, eq=False)
class Wave:
    """One impulse through a sheet of muscle."""

    sheet: Sheet
    arrives: Field  #: the time at which each point starts to depolarise
    rests: Field  #: and that at which it has recovered
    fall: float

    def clocks(self, time: Any, where: Any = ...) -> tuple[Field, Field]:
        """The seconds since each point began to depolarise, and those left until it rests."""
        return time - self.arrives[where], self.rests[where] - time

    def voltage(self, time: Any, where: Any = ...) -> Field:
        """The action potential, from 0 at rest to 1. It falls slowly at first, and so a T wave rises slowly."""
        since, left = self.clocks(time, where)
        return _ease(since / UPSTROKE) * (1 - _ease(np.clip(1 - left / self.fall, 0, 1) ** 1.7))

    @property
    def recovering(self) -> float:
        """The seconds before it rests in which muscle counts as recovering: it has then lost 5% of its voltage."""
        return 0.7 * self.fall

    def vector(self, times: Samples) -> Points:
        """The sum of the sheet's dipoles at each time, in centimetres of front."""
        shares = self.sheet.shares()
        counts = shares != 0
        return self.voltage(times[:, None], counts) @ shares[counts]

    @property
    def span(self) -> tuple[float, float]:
        """When the first muscle starts to depolarise, and when the last has done so, as far as a lead shows."""
        return float(self.arrives.min() + UNSEEN), float(self.arrives.max() + UPSTROKE - UNSEEN)


class Spirals(Wave):
    """Fibrillation: waves that circle without end. They are prescribed, not found by shortest paths."""

    def clocks(self, time: Any, where: Any = ...) -> tuple[Field, Field]:
        turns, nearness = time / SPIRAL_PERIOD, 0.0
        for centre, sense, hertz in SPIRALS:
            away = self.sheet.points[where] - anatomy.place(centre)
            away = away - SPIRAL_WANDER * np.exp(2j * np.pi * hertz * time)
            turns, nearness = turns + sense * np.angle(away) / (2 * np.pi), nearness + np.exp(-np.abs(away))
        since = (turns + np.log(nearness) / SPIRAL_PITCH) % 1 * SPIRAL_PERIOD
        return since, 0.8 * SPIRAL_PERIOD - since


@dataclass(frozen=True, eq=False)
class Beat:
    """What ``beat`` returns. Times are seconds, and angles degrees, clockwise from the patient's left."""

    rhythm: str
    turn: float
    atria: Wave
    ventricles: Wave
    fibres: dict[
        str, Samples
    ]  #: when the impulse passes each point of "His", "left" and "right"; inf if never
    times: Samples
    vector: Points  #: in mV; the real part points to the patient's left, and the imaginary part to the head

    @cached_property
    def leads(self) -> dict[str, Samples]:
        """The six limb leads in mV: the vector's shadow on each one's axis."""
        return {name: gain(name) * (self.vector / direction(angle)).real for name, angle in LEADS.items()}

    @property
    def p(self) -> tuple[float, float] | None:
        """The start and end of the P wave, if there is one before the QRS."""
        return None if self.rhythm in ("ventricular", "fibrillation") else self.atria.span

    @property
    def qrs(self) -> tuple[float, float]:
        return self.ventricles.span

    @property
    def t(self) -> tuple[float, float]:
        rests = self.ventricles.rests
        return max(float(rests.min()) - self.ventricles.recovering, self.qrs[1]), float(rests.max())

    @property
    def waiting(self) -> tuple[float, float]:
        """From when the impulse reaches the AV node until the node lets it go."""
        return float(
            self.atria.arrives.flat[np.abs(self.atria.sheet.points - anatomy.AV_NODE).argmin()]
        ), HIS_FIRES

    def at(self, time: float) -> complex:
        """The vector at one instant."""
        return complex(np.interp(time, self.times, self.vector))

    def during(self, span: tuple[float, float]) -> Any:
        """Which samples lie in a span, such as ``qrs``."""
        return (self.times >= span[0]) & (self.times <= span[1])

    @property
    def axis(self) -> float:
        """The electrical axis: the direction of the mean vector during the QRS."""
        return bearing(self.vector[self.during(self.qrs)].mean())


def direction(degrees: float) -> complex:
    """The unit vector at a cardiologist's angle."""
    return complex(np.exp(-1j * np.radians(degrees)))


def bearing(vector: complex) -> float:
    """The cardiologist's angle of a vector."""
    return float(-np.angle(vector, deg=True))


def gain(lead: str) -> float:
    """What a lead reads for a shadow of 1 mV."""
    return AUGMENTED if lead.startswith("aV") else 1.0


def beat(rhythm: str = "normal", turn: float = 0) -> Beat:
    """One beat of a sketched heart, turned clockwise in the chest by ``turn`` degrees.

    >>> leads = beat("left_block").leads
    >>> bool(np.allclose(leads["I"] + leads["III"], leads["II"]))
    True
    """
    rhythm, turn = as_choice(rhythm, "rhythm", RHYTHMS), as_number(turn, "turn", -180, 180)
    atria, ventricles, fibres, times, vector = _unturned(rhythm)
    return Beat(rhythm, turn, atria, ventricles, fibres, times.copy(), vector * direction(turn))


@cache
def _unturned(rhythm: str) -> tuple[Wave, Wave, dict[str, Samples], Samples, Points]:
    atria, ventricles = _atria(rhythm == "fibrillation"), _ventricles(rhythm)
    times = np.arange(round(DURATION * FS) + 1) / FS
    size = ATRIAL_GAIN * (SPIRAL_SHARE if isinstance(atria, Spirals) else 1)
    vector = size * atria.vector(times) + VENTRICULAR_GAIN * _in_the_round(ventricles.vector(times))
    return atria, ventricles, _fibres(rhythm), times, vector


def _in_the_round(vector: Points) -> Points:
    upright = vector * direction(anatomy.LEAN)
    return (ACROSS * upright.real + 1j * upright.imag) / direction(anatomy.LEAN)


@cache
def _atria(fibrillating: bool) -> Wave:
    sheet = spread.atria()
    late = sheet.arrival(np.array([anatomy.SINUS_NODE]), np.zeros(1), spread.ATRIAL)
    arrives = SINUS_FIRES + late
    rests = arrives + ATRIAL_ACTION - ATRIAL_SHORTENING * late
    return (
        Spirals(sheet, arrives, rests, SPIRAL_PERIOD / 3)
        if fibrillating
        else Wave(sheet, arrives, rests, ATRIAL_FALL)
    )


def _fibres(rhythm: str) -> dict[str, Samples]:
    times = {"His": HIS_FIRES + anatomy.along(anatomy.HIS) / FIBRE}
    for side, branch in anatomy.BRANCHES.items():
        far = anatomy.along(branch)
        blocked = (far > BLOCK) & (rhythm == f"{side}_block")
        times[side] = np.where(blocked, np.inf, times["His"][-1] + LAG[side] + far / FIBRE)
    # After an early beat the sinus impulse finds the ventricles already depolarised, and goes no further.
    return {name: t + np.inf for name, t in times.items()} if rhythm == "ventricular" else times


@cache
def _arrival(rhythm: str) -> Field:
    if rhythm == "ventricular":
        return spread.ventricles().arrival(np.array([anatomy.FOCUS]), np.array([FOCUS_FIRES]), spread.GRAIN)
    fibres, entries, times = _fibres(rhythm), [], []
    for side, branch in anatomy.BRANCHES.items():
        bare = (anatomy.along(branch) > INSULATED[side]) & np.isfinite(fibres[side])
        entries.append(branch[bare])
        times.append(fibres[side][bare])
    arrives = spread.ventricles().arrival(np.concatenate(entries), np.concatenate(times), spread.wall_speed())
    return gaussian_filter(arrives, 0.8)  # the grid's steps along the lining would leave the front ragged


def _ventricles(rhythm: str) -> Wave:
    """How long muscle stays depolarised belongs to the muscle, so it is the same in every rhythm."""
    usual, arrives = _arrival("normal"), _arrival(rhythm)
    lasts = VENTRICULAR_ACTION - VENTRICULAR_SHORTENING * (usual - usual.min())
    return Wave(spread.ventricles(), arrives, arrives + lasts, VENTRICULAR_FALL)
