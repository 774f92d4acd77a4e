"""The figures. Each function takes results and returns a matplotlib Figure."""
