"""Workers on other hosts."""

import json
import os
import weakref
from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from typing import Any, Literal, NoReturn, Self, Unpack, final, overload

from numpy.typing import ArrayLike

from . import _keywords, _native
from ._errors import pass_on
from ._keywords import Keywords, Side
from ._product import multiply_on
from ._report import Report, fields_of
from ._stored import StoredMatrix, store_on

_CLOSED = "its cluster is closed; open the cluster and load the handle again"


@dataclass(frozen=True, kw_only=True)
class Holding:
    """One worker's share of one stored matrix.

    Attributes:
        id: The matrix's name.
        uploads: The stores and appends that it came in.
        shape: The share's number of lines, and their length.
        bytes: What it takes on disk.
    """

    id: str
    uploads: int
    shape: tuple[int, int]
    bytes: int


@dataclass(frozen=True, kw_only=True)
class WorkerStatus:
    """One worker's answer to the health check.

    Attributes:
        address: Where it was sought.
        fault: What is wrong, or None if it is serving.
        holdings: The shares that it has, or None if it cannot keep any.
        damaged: How many uploads it has found to be damaged.
    """

    address: str
    fault: str | None
    holdings: tuple[Holding, ...] | None
    damaged: int


@final
class Cluster:
    """The workers in a `client.toml` from `sdmm cluster init`.

    Connections are made when first needed, and stay open until `close` or the end of a
    `with` block. Several threads may use a cluster at once. A forked child may not, but
    can open its own.

    Args:
        path: The client's file.
        patience: Give up a worker that answers nothing for this many seconds, in place
            of 120. A busy worker still answers, so this need not cover its product.
    """

    def __init__(self, path: str | PathLike[str], *, patience: float | None = None) -> None:
        limit = None if patience is None else _keywords.seconds("patience", patience)
        self._path = os.fsdecode(path)
        self._native: _native.Cluster | None = _native.Cluster(self._path, limit)
        self._workers = self._native.workers()
        self._stored: dict[int, weakref.ref[StoredMatrix]] = {}

    def _open(self) -> _native.Cluster:
        native = self._native
        if native is None:
            raise ValueError("the cluster is closed; open it again")
        return native

    def _adopt(self, stored: StoredMatrix) -> StoredMatrix:
        # Each step on a dict is atomic, where a lock could be held across a fork.
        key, known = id(stored), self._stored
        known[key] = weakref.ref(stored, lambda _: known.pop(key, None))
        if self._native is None:
            stored._close(_CLOSED)
        return stored

    @property
    def workers(self) -> int:
        """The number of workers in the file."""
        return self._workers

    @overload
    def matmul(
        self,
        a: ArrayLike,
        b: ArrayLike,
        *,
        report: Literal[False] = False,
        **keywords: Unpack[Keywords],
    ) -> Any: ...
    @overload
    def matmul(
        self, a: ArrayLike, b: ArrayLike, *, report: Literal[True], **keywords: Unpack[Keywords]
    ) -> tuple[Any, Report]: ...
    def matmul(
        self, a: ArrayLike, b: ArrayLike, *, report: bool = False, **keywords: Unpack[Keywords]
    ) -> Any:
        """Give `a @ b`, from these workers. The arguments are those of `sdmm.matmul`."""
        return multiply_on(self._open(), a, b, report, keywords)

    def store(
        self,
        matrix: ArrayLike,
        *,
        side: Side = "a",
        query_width: int = 1,
        labels: Iterable[str] | None = None,
        **keywords: Unpack[Keywords],
    ) -> StoredMatrix:
        """Keep a matrix on these workers. The arguments are those of `sdmm.store`.

        The workers need `--data`. To use the matrix after `close`, `save` it first.
        """
        return self._adopt(store_on(self._open(), matrix, side, query_width, labels, keywords))

    def load(self, path: str | PathLike[str]) -> StoredMatrix:
        """Open a handle from `StoredMatrix.save` or `sdmm store`. No worker is contacted.

        Raises:
            ValueError: If it is damaged, or too few of its workers are in this cluster.
        """
        native = _native.Stored.load(self._open(), path)
        pass_on(native.warnings() + native.exposure())
        return self._adopt(StoredMatrix(native))

    def status(self, *, timeout: float = 5) -> list[WorkerStatus]:
        """Ask every worker whether it is serving, and what it holds."""
        records = json.loads(self._open().status(_keywords.seconds("timeout", timeout)))
        for record in records:
            if (held := record["holdings"]) is not None:
                record["holdings"] = [Holding(**fields_of(Holding, one)) for one in held]
        return [WorkerStatus(**fields_of(WorkerStatus, record)) for record in records]

    def drop(self, id: str, *, timeout: float = 60) -> None:
        """Have every worker delete the matrix of this id, whose handle may be lost.

        Raises:
            WorkerError: If some worker did not confirm it in time.
        """
        self._open().discard(id, _keywords.seconds("timeout", timeout))

    def close(self) -> None:
        """Close the connections, once calls on other threads have ended.

        The cluster and its `StoredMatrix` objects cannot be used afterwards. The workers
        keep their shares.
        """
        self._native = None
        for reference in self._stored.copy().values():
            if (stored := reference()) is not None:
                stored._close(_CLOSED)

    def __enter__(self) -> Self:
        self._open()
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __reduce__(self) -> NoReturn:
        raise TypeError("a cluster cannot be pickled or copied; open its file again")

    def __repr__(self) -> str:
        state = "closed" if self._native is None else f"{self._workers} workers"
        return f"<sdmm.Cluster: {self._path!r}, {state}>"
