"""Proofs about PID loops with dead time.

>>> import pidcert
>>> pidcert.Loop(([1], [4, 1]), pidcert.PI(kp=2, ki=0.5), delay=1).is_stable()
True
"""

from ._audit import audit
from ._controllers import PD, PI, PID, P
from ._errors import SpecError, Undecided
from ._fields import Enclosure, Fields
from ._fit import Fit, fit
from ._loop import Loop
from ._native import VERSION as __version__
from ._report import Report, Result, run
from ._verify import Verification, verify

__all__ = [
    "PD",
    "PI",
    "PID",
    "Enclosure",
    "Fields",
    "Fit",
    "Loop",
    "P",
    "Report",
    "Result",
    "SpecError",
    "Undecided",
    "Verification",
    "__version__",
    "audit",
    "fit",
    "run",
    "verify",
]
