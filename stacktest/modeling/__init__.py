"""Dispersion-modeling and limits submissions."""
