"""Many seeded runs, compared in pairs, with confidence intervals."""
