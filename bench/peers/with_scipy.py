"""Solves an assignment with SciPy.  Reads a binary COPY of source, target and cost; ids count from 0."""

import sys

import numpy
from scipy.optimize import linear_sum_assignment

HEADER_BYTES = 19
TRAILER_BYTES = 2

# The number of fields, and then each field after its length.
ROW = numpy.dtype(
    [("fields", ">i2"), ("l1", ">i4"), ("source", ">i4"), ("l2", ">i4"), ("target", ">i4"), ("l3", ">i4"), ("cost", ">f8")]
)


def main() -> None:
    data = memoryview(sys.stdin.buffer.read())
    rows = numpy.frombuffer(data[HEADER_BYTES:-TRAILER_BYTES], ROW)
    costs = numpy.full((rows["source"].max() + 1, rows["target"].max() + 1), numpy.inf)
    costs[rows["source"], rows["target"]] = rows["cost"]
    for source, target in zip(*linear_sum_assignment(costs)):
        print(source, target, repr(float(costs[source, target])), sep="\t")


if __name__ == "__main__":
    main()
