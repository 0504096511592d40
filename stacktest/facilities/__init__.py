"""Facilities, their emission units and their sampling locations."""
