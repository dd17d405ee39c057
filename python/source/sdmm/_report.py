"""What a product settled on, and how it went."""

import dataclasses
import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ._errors import Fault
from ._keywords import Side


def fields_of(kind: type, record: dict[str, Any]) -> dict[str, Any]:
    """Pick a dataclass's fields from JSON, with tuples for lists."""
    values = {field.name: record[field.name] for field in dataclasses.fields(kind)}
    return {key: tuple(value) if type(value) is list else value for key, value in values.items()}


def table(rows: Iterable[tuple[str, str]]) -> str:
    """Give labelled lines, with the texts one below the other."""
    rows = list(rows)
    width = max(len(label) for label, _ in rows) + 2
    return "\n".join(f"{label + ':':{width}}{text}" for label, text in rows)


def size(count: float) -> str:
    """Give a number of bytes in a fitting unit."""
    power = min(5, max(0, int(count).bit_length() - 1) // 10)
    if power == 0:
        return f"{count:.0f} B"
    return f"{count / 1024**power:.1f} {'KMGTP'[power - 1]}iB"


def scheme_rows(scheme: Any) -> list[tuple[str, str]]:
    """Give the lines that a setup and a plan have in common."""
    rows, inner, cols = scheme.split
    split = f"{rows}x{cols}" if inner == 1 else f"{rows}x{inner}x{cols}"
    spare = scheme.workers - scheme.needed
    lines = [
        ("scheme", f"{scheme.name}, split {split}"),
        ("privacy", f"{scheme.privacy}, against {scheme.colluding} colluding"),
        ("workers", f"{scheme.workers}" + (f" ({spare} spare)" if spare else "")),
    ]
    if scheme.public:
        lines.append(("public", f"the workers can read {scheme.public}"))
    return lines


class Printed:
    """Shows its text in IPython too."""

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


@dataclass(frozen=True, kw_only=True)
class Setup(Printed):
    """The scheme, the primes and the promises of a product or a stored matrix.

    Attributes:
        scheme: The family, as `scheme=` takes it.
        name: The scheme with its parameters.
        split: The blocks along A's rows, the inner dimension and B's columns.
        colluding: How many workers may pool their shares and learn nothing.
        public: The operand that the workers can read, if any.
        needed: The good replies that decoding needs.
        workers: The workers used, spares included.
        privacy: "proved", "checked" or "unproved".
        spare_guarantee: How sure it is that the spares cover any faults.
        primes: The moduli that the workers see.
        accuracy: The bound that the product meets, in words.
        norm_factor: For floats and a stored matrix, no entry's error exceeds this
            times the 2-norms of its row of A and its column of B.
    """

    scheme: str
    name: str
    split: tuple[int, int, int]
    colluding: int
    public: Side | None
    needed: int
    workers: int
    privacy: str
    spare_guarantee: str
    primes: tuple[int, ...]
    accuracy: str
    norm_factor: float | None

    def _rows(self) -> list[tuple[str, str]]:
        primes = "1 prime" if len(self.primes) == 1 else f"{len(self.primes)} primes"
        numbers = f"{self.accuracy}; {primes} of {self.primes[0].bit_length()} bits"
        return [*scheme_rows(self), ("numbers", numbers)]

    def __str__(self) -> str:
        return table(self._rows())


@dataclass(frozen=True, kw_only=True)
class Report(Setup):
    """A `Setup`, and how the product went. The names are those of `--report`.

    Attributes:
        rejected: The workers whose replies were wrong or malformed.
        missing: The workers that had not replied by the end.
        faults: What each of those did.
        bytes_sent: The size of the shares.
        bytes_received: The size of the replies.
        seconds: The time of each phase: plan, encode, work, check and decode.
    """

    rejected: tuple[int, ...]
    missing: tuple[int, ...]
    faults: tuple[Fault, ...]
    bytes_sent: int
    bytes_received: int
    seconds: dict[str, float]

    def _rows(self) -> list[tuple[str, str]]:
        traffic = f"{size(self.bytes_sent)} sent, {size(self.bytes_received)} received"
        return [
            *super()._rows(),
            *((fault.kind, str(fault)) for fault in self.faults),
            ("traffic", f"{traffic}; workers took {self.seconds['work']:.3f} s"),
        ]


def _record(text: str) -> dict[str, Any]:
    record: dict[str, Any] = json.loads(text)
    record["primes"] = [int(prime) for prime in record["primes"]]
    record["faults"] = [Fault(**fault) for fault in record.get("faults", ())]
    return record


def read_setup(text: str) -> Setup:
    """Read the compiled module's JSON."""
    return Setup(**fields_of(Setup, _record(text)))


def read_report(text: str) -> Report:
    """Read the compiled module's JSON."""
    return Report(**fields_of(Report, _record(text)))
