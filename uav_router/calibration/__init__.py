"""From flight logs to an airframe file with a fitted power model, and back to energy."""
