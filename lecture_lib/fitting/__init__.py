"""From data to a copula: estimates, their standard errors, and a test of the fit."""
