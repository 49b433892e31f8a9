# The quadrotor of PX4's built-in simulator, SIH. SIH has no rotor speeds: the top speed here is
# assumed, and the two coefficients follow from it. The battery and the limits are assumed too.
format: 1
name: sih
mass_kg: 1.0
arm_m: 0.283
inertia_kg_m2: [0.025, 0.025, 0.03]
thrust_coefficient: 5.0e-6
moment_coefficient: 1.0e-7
max_rotor_speed_rad_s: 1000.0
drag_area_m2: 0.0
rotor_drag_n_s_m: 1.0
battery_wh: 40.0
max_acceleration_m_s2: 2.0
max_wind_m_s: 6.0
tracking_m: 1.5  # with the gains that our simulations set; see docs/px4.md
