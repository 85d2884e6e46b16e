"""From an expert's answer to a copula, and from a copula to a choice (lessons 07 and 08)."""
