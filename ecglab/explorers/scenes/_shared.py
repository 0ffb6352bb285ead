"""Controls that several explorers have."""

from ecglab.explorers.controls import Choice
from ecglab.wavelets import FAMILIES, orders


def wavelet_controls(family: str, wavelet: str) -> tuple[Choice, Choice]:
    """A slider for the family, and one for the order within it."""
    return (
        Choice("family", "Family", family, FAMILIES, slider=True),
        Choice("wavelet", "Order", wavelet, lambda s: orders(s.family), slider=True, implies=_family_of),
    )


def _family_of(wavelet: object) -> dict[str, str]:
    return next(({"family": family} for family in FAMILIES if wavelet in orders(family)), {})
