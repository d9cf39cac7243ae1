"""Networks for two-body terms: the paper's constructions and bounds, and searches."""
