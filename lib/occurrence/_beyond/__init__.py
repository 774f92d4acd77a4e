"""Estimators and experiments that are not in the paper."""
