"""The paper's mathematics, on NumPy arrays. It knows nothing of files, plots or Jupyter."""
