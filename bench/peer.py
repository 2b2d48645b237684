"""Times the peer on a file of doubles, and prints its count and its median seconds.

Usage: peer.py FUNCTION FILE REPEATS
"""

import statistics
import sys
import time

import eclosure
import numpy


def main(function: str, path: str, repeats: str) -> None:
    procedure = getattr(eclosure, function)
    values = numpy.fromfile(path)
    seconds: list[float] = []
    for _ in range(int(repeats)):
        start = time.perf_counter()
        count: int = procedure(values, alpha=0.05)
        seconds.append(time.perf_counter() - start)
    print(count, statistics.median(seconds))


if __name__ == "__main__":
    main(*sys.argv[1:])
