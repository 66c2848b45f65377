"""What the tests and the benchmarks share: models, reference data and comparisons."""
