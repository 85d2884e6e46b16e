"""The plumbing beneath the mathematics: checks on input, quadrature, searches and tables."""
