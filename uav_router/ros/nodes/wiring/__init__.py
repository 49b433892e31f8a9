"""What the nodes share: topics, conversions, clocks, parameters and DDS settings."""
