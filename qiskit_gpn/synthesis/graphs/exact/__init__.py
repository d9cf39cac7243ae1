"""Networks that are proven to be minimum."""
