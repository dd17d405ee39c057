"""The package's own exception, and its warnings."""

import json
import sys
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from types import FrameType
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class Fault:
    """One worker that gave no good reply.

    Attributes:
        worker: Its place in the cluster's file, from 0. For a stored matrix, its
            place when that was stored.
        kind: "rejected" if its reply was wrong or malformed, "lost" if it was
            unreachable, refused or died, and "late" if it had not replied by the end.
        reason: What happened, in words.
    """

    worker: int
    kind: Literal["rejected", "lost", "late"]
    reason: str

    def __str__(self) -> str:
        return f"worker {self.worker}: {self.reason}"


class WorkerError(RuntimeError):
    """Too few workers did their part.

    Attributes:
        faults: Who did what.
        timed_out: Whether time ran out while enough of them might still have replied.
    """

    def __init__(self, message: str, faults: Iterable[Fault] = (), timed_out: bool = False) -> None:
        super().__init__(message)
        self.faults = tuple(faults)
        self.timed_out = timed_out


class WorkerWarning(RuntimeWarning):
    """A worker's reply was rejected, or the spares cover less than was asked for."""


class PrivacyWarning(UserWarning):
    """Too many workers share a host, a key file is exposed, or privacy is unproved."""


class AccuracyWarning(RuntimeWarning):
    """A product of floats meets a weaker bound than usual."""


def worker_error(message: str, faults: str, timed_out: bool) -> WorkerError:
    """Make the exception for the compiled module, which gives the faults as JSON."""
    return WorkerError(message, (Fault(**fault) for fault in json.loads(faults)), timed_out)


def warn(category: type[Warning], text: str) -> None:
    """Warn at the line that called into the package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__name__", "").startswith("sdmm."):
        level, frame = level + 1, frame.f_back
    warnings.warn(text, category, stacklevel=level)


def pass_on(found: Iterable[tuple[str, str]]) -> None:
    """Raise the compiled module's warnings, which name their classes."""
    for category, text in found:
        warn(globals()[category], text)
