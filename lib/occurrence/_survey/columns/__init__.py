"""From cells to columns: their roles, their units and their numbers."""
