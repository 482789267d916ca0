"""Times qcapp beside its peers. Run `python -m benchmarks.speed [NAME ...]`."""
