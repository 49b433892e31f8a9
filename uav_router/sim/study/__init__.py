"""Studies: many seeded simulations that compare strategies in pairs, with confidence intervals."""
