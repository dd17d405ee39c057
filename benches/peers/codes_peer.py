"""Times the galois package's Reed-Solomon decoder at its full radius.

Arguments: prime, length, dimension, runs. Prints its version and the median processor
seconds to build and to decode, as JSON. A first run of each, which compiles, is not timed.
"""

import json
import statistics
import sys
import time
from collections.abc import Callable
from importlib.metadata import version

import galois
import numpy as np


def median_seconds(work: Callable[[], object], runs: int) -> float:
    work()
    seconds = []
    for _ in range(runs):
        start = time.process_time()
        work()
        seconds.append(time.process_time() - start)
    return statistics.median(seconds)


def main() -> None:
    prime, length, dimension, runs = map(int, sys.argv[1:])
    field = galois.GF(prime)

    def build() -> galois.ReedSolomon:
        return galois.ReedSolomon(length, dimension, field=field)

    code = build()
    rng = np.random.default_rng(1)
    message = field.Random(dimension, seed=rng)
    word = code.encode(message)
    wrong = rng.choice(length, code.t, replace=False)
    word[wrong] += field.Random(code.t, low=1, seed=rng)
    if not np.array_equal(code.decode(word), message):
        sys.exit("galois returned another message")
    building = median_seconds(build, runs)
    decoding = median_seconds(lambda: code.decode(word), runs)
    print(json.dumps([version("galois"), building, decoding]))


if __name__ == "__main__":
    main()
