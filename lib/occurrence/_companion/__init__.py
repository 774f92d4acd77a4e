"""What the notebooks and the command line use to present results. Not a stable interface."""
