"""Tune the searches on some generated families, and report on others."""
