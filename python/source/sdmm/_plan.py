"""Choosing a scheme and a split without multiplying."""

import json
import re
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np
from numpy.typing import DTypeLike

from . import _keywords, _native
from ._keywords import PlanKeywords, Side
from ._report import Printed, fields_of, scheme_rows, size, table

_VERDICTS = {
    "faster": "outsourcing pays",
    "less-client-work": "outsourcing takes longer, but the client computes for less of it",
    "nothing": "the client's own part takes longer than multiplying locally",
}


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """What a plan costs at one shape, by the cost model. For a stored matrix, one query.

    Attributes:
        seconds: The whole job: client, transfer and workers.
        local_seconds: Multiplying without workers.
        storage_bytes: What each worker keeps of a stored matrix.
        payoff: "faster", "less-client-work" or "nothing".
    """

    shape: tuple[int, int, int]
    seconds: float
    client_seconds: float
    transfer_seconds: float
    worker_seconds: float
    local_seconds: float
    upload_bytes: int
    download_bytes: int
    storage_bytes: int
    payoff: str


@dataclass(frozen=True, kw_only=True)
class Plan(Printed):
    """One way to run a product. The names are those of `sdmm plan --json`.

    Attributes:
        scheme: The family. With `split`, it asks a product for this plan.
        needed: The good replies that decoding needs.
        workers: Those and the spares.
        privacy: "proved", "checkable" or "unproved".
        recovery_threshold: Any this many good replies decode.
        rate: Blocks of the product for each reply needed.
        upload_factors: Entries sent for each entry of A, and of B.
        download_factor: Entries received for each entry of the product.
        break_even: The size from which it pays for square matrices, if any.
        estimate: The costs, if a shape was given.
        storing_would_pay: An operand that would do better stored, if any.
        runners_up: The best plans of other schemes or splits.
    """

    scheme: str
    name: str
    split: tuple[int, int, int]
    colluding: int
    public: Side | None
    stored: Side | None
    needed: int
    spare: int
    workers: int
    privacy: str
    spare_guarantee: str
    recovery_threshold: int
    rate: float
    genus: int
    upload_factors: tuple[float, float]
    download_factor: float
    break_even: int | None
    estimate: Estimate | None
    storing_would_pay: Side | None
    runners_up: tuple["Plan", ...]

    def __repr__(self) -> str:
        return f"<sdmm.Plan: {self.name}, split {self.split}, {self.workers} workers>"

    def __str__(self) -> str:
        a, b = self.upload_factors
        rows = [
            *scheme_rows(self),
            ("upload", f"{a:.3g} times a and {b:.3g} times b"),
            ("download", f"{self.download_factor:.3g} times the product"),
        ]
        if cost := self.estimate:
            times = f"{cost.seconds:.3g} s, of which the client computes {cost.client_seconds:.3g}"
            rows += [
                ("traffic", f"{size(cost.upload_bytes)} up, {size(cost.download_bytes)} down"),
                ("modelled", f"{times} s; {cost.local_seconds:.3g} s locally"),
                ("verdict", _VERDICTS[cost.payoff]),
            ]
            if self.stored:
                rows.append(("storage", f"{size(cost.storage_bytes)} on each worker"))
        if self.storing_would_pay:
            rows.append(("advice", f"store {self.storing_would_pay}, if it is used again"))
        return table(rows)


def _read(record: dict[str, Any]) -> Plan:
    if record["estimate"] is not None:
        record["estimate"] = Estimate(**fields_of(Estimate, record["estimate"]))
    record["runners_up"] = [_read(other) for other in record.get("runners_up", ())]
    record.setdefault("storing_would_pay", None)
    return Plan(**fields_of(Plan, record))


def _entries(entries: Any) -> tuple[str, int]:
    if isinstance(entries, str) and (bits := re.fullmatch("int([0-9]{1,9})", entries)):
        return "i", _keywords.count("the width of entries", int(bits[1]), 1, bits=16)
    dtype = np.dtype(entries)
    if dtype.kind in "biu":
        return "i", (1 if dtype.kind == "b" else 8 * dtype.itemsize) + (dtype.kind != "i")
    if dtype.kind == "f":
        return "f", 32 if dtype.itemsize <= 4 else 64
    raise TypeError(f"entries must be integers or real floats, not {dtype}")


def plan(
    shape: tuple[int, int, int] | None = None,
    *,
    entries: DTypeLike | None = None,
    stored: Side | None = None,
    **keywords: Unpack[PlanKeywords],
) -> Plan:
    """Choose the best scheme and split, and say what they cost.

    With `split`, the best plan has the fewest workers. Otherwise it takes the least
    time at `shape` or, without one, has the most blocks of the product.

    Args:
        shape: The rows of A, the inner dimension and the columns of B.
        entries: What the matrices hold: a dtype, or a width such as "int12".
        stored: The operand that the workers keep. The other is a query.
        **keywords: Those of `matmul` that choose the plan, and `prime`.

    Raises:
        ValueError: If no plan meets the request.
    """
    request = _keywords.choices("plan", keywords, PlanKeywords.__optional_keys__).request
    sizes = None
    if shape is not None:
        sizes = tuple(_keywords.count("each part of shape", part, 1, bits=63) for part in shape)
        if len(sizes) != 3:
            raise ValueError("shape must be A's rows, the inner dimension and B's columns")
    if stored is not None:
        stored = _keywords.side("stored", stored)
        if shape is None:
            raise ValueError("stored= needs a shape")
    kind = None if entries is None else _entries(entries)
    return _read(json.loads(_native.plan(request, sizes, kind, stored)))
