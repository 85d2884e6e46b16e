"""Numbers and curves that describe dependence, of a copula or of a sample (lessons 05 and 06)."""
