"""Where the ECG comes from: an impulse spreads through a sketched heart, and the limb leads watch it.

One chain gives everything. The quickest path from the pacemaker says when each piece of muscle depolarises. Each
piece then goes through an action potential. Wherever neighbours differ in voltage there is a small dipole, and
their sum is the heart's vector. A lead is that vector's projection on the lead's axis.

It is a sketch, with speeds, weights and gains tuned to give textbook intervals and shapes. It is one flat section
that does not move, so there are no front and back walls to the ventricles, and no chest leads. The body is
Einthoven's even, equilateral triangle. Muscle has no grain. There is one beat, so the pause after an early beat and
the irregular pulse of fibrillation are not seen.
"""

from ecglab.conduction.heartbeat import LEADS, RHYTHMS, Beat, beat

__all__ = ["LEADS", "RHYTHMS", "Beat", "beat"]
