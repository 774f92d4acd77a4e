"""What every result shares: the LaTeX writer, safe files, and a notebook's voice."""
