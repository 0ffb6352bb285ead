"""What a detector returns: its beats, and everything that happened on the way."""

from dataclasses import dataclass, field

from ecglab.recording import Indices, Samples


@dataclass(frozen=True, eq=False, repr=False)
class Trace:
    """The plots, the explorers and the lessons all read this one record of a run."""

    peaks: Indices
    #: Each step's output, in order, as long as the input and aligned with it.
    stages: dict[str, Samples]
    #: The threshold applied to a stage, under that stage's name: one number, or one per sample.
    thresholds: dict[str, float | Samples] = field(default_factory=dict)
    #: Other points of each beat, named as in ``Waves``: one float per peak, NaN where there is none.
    marks: dict[str, Samples] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<Trace of {len(self.peaks)} peaks; stages: {', '.join(self.stages)}>"
