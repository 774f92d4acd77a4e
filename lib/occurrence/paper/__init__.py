"""Recomputing the paper."""
