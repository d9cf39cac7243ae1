"""Passes, stage plugins and the preset pass manager."""
