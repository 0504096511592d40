"""Dispersion-modelling and limits submissions."""
