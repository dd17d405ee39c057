"""One of three MPyC parties that multiply party 0's matrices, for the `job` benchmark.

Usage: mpyc_peer.py FOLDER MODULUS SIZE RUNS -P ADDRESS -P ADDRESS -P ADDRESS -I PARTY

Party 0 shares FOLDER/a.npy and FOLDER/b.npy, alone learns their product, and saves it as
FOLDER/c.npy. It prints MPyC's version, then the wall time of each run. Start-up, connecting
and files are not timed.
"""

import asyncio
import functools
import importlib
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np

# MPyC has no type annotations. Importing it takes its own flags out of `sys.argv`.
mpc: Any = importlib.import_module("mpyc.runtime").mpc


async def main() -> None:
    folder, (modulus, size, runs) = Path(sys.argv[1]), map(int, sys.argv[2:5])
    # MPyC listens on every interface, and has no flag for the host.
    loop: Any = asyncio.get_running_loop()
    loop.create_server = functools.partial(loop.create_server, host="127.0.0.1")

    secure = mpc.SecFld(modulus)
    owner = mpc.pid == 0
    # The other parties give only the shape.
    operands = [
        np.load(folder / name) if owner else np.zeros((size, size), np.uint64)
        for name in ("a.npy", "b.npy")
    ]
    await mpc.start()
    if owner:
        print(f"MPyC {mpc.version}")
    for _ in range(runs):
        a, b = (secure.array(operand.astype(object)) for operand in operands)
        await mpc.transfer(None)  # Every party is ready before the clock starts.
        start = time.perf_counter()
        shared = mpc.input(a, senders=0) @ mpc.input(b, senders=0)
        product = await mpc.output(shared, receivers=0)
        if owner:
            print(time.perf_counter() - start)
            np.save(folder / "c.npy", product.value.astype(np.uint64))
    await mpc.shutdown()


if __name__ == "__main__":
    mpc.run(main())
