"""The ``copula-course`` command. Nothing else in the package imports this."""
