"""The course's data sets, each as a new DataFrame with one row for each observation.

The real ones are read from installed packages, so nothing is downloaded. Each function imports
pandas and its package only when it is called.
"""
