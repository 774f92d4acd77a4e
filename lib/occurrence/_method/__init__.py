"""The paper's mathematics and nothing else, on NumPy arrays."""
