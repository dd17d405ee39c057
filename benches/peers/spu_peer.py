"""A query of a matrix that is already shared, in SecretFlow's SPU, for the `stored` benchmark.

Usage: spu_peer.py FOLDER

Three ABY3 parties run as threads, linked in memory, so nothing is spent on a network or on TLS.
They multiply FOLDER/a.npy by FOLDER/b.npy, and the product is saved as FOLDER/c.npy. The last line
printed is the median processor time of all three together. Sharing and revealing are not timed.
A tall matrix goes in bands, whose times are added, since its shares would not fit in 24 GiB.
"""

import importlib
import statistics
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

api: Any = importlib.import_module("spu.api")
libspu: Any = importlib.import_module("spu.libspu")
frontend: Any = importlib.import_module("spu.utils.frontend")

PARTIES = 3
RUNS = 3
BAND_ENTRIES = 1 << 26


def multiply(a: Any, b: Any) -> tuple[Any, float]:
    """The product, and its time."""
    a, b = a.astype(np.int32), b.astype(np.int32)
    # The 32-bit ring is the faster one and holds these sums, but crashes on several columns.
    field = libspu.FieldType.FM32 if b.shape[1] == 1 else libspu.FieldType.FM64
    config = libspu.RuntimeConfig(protocol=libspu.ProtocolKind.ABY3, field=field)
    secret = libspu.Visibility.VIS_SECRET
    program, _ = frontend.compile(
        frontend.Kind.JAX,
        lambda a, b: a @ b,
        (a, b),
        {},
        ["a", "b"],
        [secret] * 2,
        lambda _: ["c"],
    )

    links = libspu.link.Desc()
    for party in range(PARTIES):
        links.add_party(f"id_{party}", f"thread_{party}")
    io = api.Io(PARTIES, config)
    with ThreadPoolExecutor(PARTIES) as pool:
        parties = list(
            pool.map(
                lambda k: api.Runtime(libspu.link.create_mem(links, k), config),
                range(PARTIES),
            )
        )
        for name, matrix in (("a", a), ("b", b)):
            shares = io.make_shares(matrix, secret)
            for runtime in parties:
                runtime.set_var(name, shares.pop(0))
        times = []
        for _ in range(RUNS):
            start = time.process_time()
            list(pool.map(lambda runtime: runtime.run(program), parties))
            times.append(time.process_time() - start)
    product = io.reconstruct([runtime.get_var("c") for runtime in parties])
    return product, statistics.median(times)


def main() -> None:
    folder = Path(sys.argv[1])
    a, b = (np.load(folder / name) for name in ("a.npy", "b.npy"))
    bands = np.array_split(a, -(-a.size // BAND_ENTRIES))
    products, times = zip(*(multiply(band, b) for band in bands), strict=True)
    np.save(folder / "c.npy", np.concatenate(products))
    print(sum(times))


if __name__ == "__main__":
    main()
