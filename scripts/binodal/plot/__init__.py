"""Pictures of a run: `binodal plot DIR`."""
