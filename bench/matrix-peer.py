"""Calibrates sanssouci's Simes line on a file of doubles: the 0/1 labels, then each sample's values.

Usage: matrix-peer.py seconds|bound FILE SAMPLES DRAWS

Prints the seconds that took, or its bound on the true discoveries among all rows at 0.05.
"""

import sys
import time

import numpy
import sanssouci


def main(question: str, path: str, samples: str, draws: str) -> None:
    numbers = numpy.fromfile(path)
    labels = numbers[: int(samples)].astype(int)
    values = numbers[int(samples) :].reshape(int(samples), -1)
    numpy.random.seed(1)
    start = time.perf_counter()
    null = sanssouci.get_permuted_p_values(
        values, labels, B=int(draws), row_test_fun=sanssouci.row_welch_tests
    )
    level = numpy.quantile(sanssouci.get_pivotal_stats(null), 0.05)
    if question == "seconds":
        print(time.perf_counter() - start)
        return
    p_values = sanssouci.row_welch_tests(values, labels)["p_value"]
    thresholds = sanssouci.linear_template(level, p_values.size, p_values.size)
    print(sanssouci.min_tp(p_values, thresholds))


if __name__ == "__main__":
    main(*sys.argv[1:])
