"""Which air each vehicle may use, so that no two meet."""
