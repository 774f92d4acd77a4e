"""The ways to name a luminosity prior, and the completeness that follows from one."""
