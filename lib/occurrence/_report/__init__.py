"""What every result shares: the plot style, the LaTeX writer, safe files, a notebook's voice."""
