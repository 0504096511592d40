"""Filters for PDF templates. Django's own for dates and numbers need settings, so these stand in."""

from django.template import Library

from stacktest.rendering import pictures, wording

register = Library()
register.filter("day", wording.day)
register.filter("moment", wording.moment)
register.filter("shortened", wording.shortened)
register.filter("svg_uri", pictures.svg_uri)
register.filter("picture_uri", pictures.picture_uri)
