"""A profile of LAMMPS's `fix ave/chunk` as an initial state."""
