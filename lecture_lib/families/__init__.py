"""One file for each way of constructing a copula."""
