"""Fits an airframe's power model to flight logs, and predicts the energy of a logged flight."""
