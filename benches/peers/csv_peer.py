"""Times numpy.loadtxt on one CSV file: prints the least processor seconds and the entries' sum."""

import sys
import time

import numpy as np


def main() -> None:
    path, dtype, runs = sys.argv[1], sys.argv[2], int(sys.argv[3])
    best, total = float("inf"), 0.0
    for _ in range(runs):
        start = time.process_time()
        matrix = np.loadtxt(path, delimiter=",", dtype=dtype)
        best = min(best, time.process_time() - start)
        total = float(matrix.sum(dtype=np.float64))
    print(best, total)


if __name__ == "__main__":
    main()
