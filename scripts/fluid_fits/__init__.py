"""Fits the tables of the named fluids to reference data. It is no part of the installed package."""
