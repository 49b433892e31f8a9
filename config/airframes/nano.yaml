# The vehicle of Zhao and Bonakdarpour's paper, which gives only the mass and the arm.
# Everything else is assumed, so compare percentages with the paper, not joules.
format: 1
name: nano
mass_kg: 0.18
arm_m: 0.086
inertia_kg_m2: [2.5e-4, 2.32e-4, 3.74e-4]  # from teaching models of this vehicle
thrust_coefficient: 5.57e-6                # likewise; probably a larger rotor's
moment_coefficient: 1.37e-7                # likewise
max_rotor_speed_rad_s: 398.1               # full thrust is twice the weight
drag_area_m2: 0.015                        # lets it hold its track in 8 m/s
rotor_drag_n_s_m: 0.0
battery_wh: 7.4
max_speed_m_s: 5.0
max_jerk_m_s3: 30.0
max_tilt_deg: 50.0
max_wind_m_s: 11.0
tracking_m: 0.3
bandwidth_rad_s: 3.2
