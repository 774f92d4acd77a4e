"""Units: their ``spelling``, their meaning (``units``), and whether a signal is ``fading``."""
