"""Each table's columns, caption and notes."""
