"""From bytes to cells, with no meaning attached yet."""
