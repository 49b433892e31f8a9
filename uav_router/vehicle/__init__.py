"""Models of one quadrotor: its airframe, its dynamics, its power and its wind estimator."""
