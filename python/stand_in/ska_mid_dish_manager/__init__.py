"""Stands in for the observatory's package, as far as its pointing notebook imports it."""
