"""New copulas from old ones, or from a formula."""
