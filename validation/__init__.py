"""Checks of Binodal against the paper and exact solutions. See README.md in this folder."""
