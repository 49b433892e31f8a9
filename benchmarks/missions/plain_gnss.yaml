# The manual's settings for plain GNSS, on close pads, with an operator who interferes.
area: [[-40, -40], [140, -40], [140, 110], [-40, 110]]
position_error: {level: 3, height: 5}
altitude: 12
objective: time
max_speed: 8
obstacles:
  - polygon: [[45, 20], [65, 20], [65, 50], [45, 50]]
goals:
  - {id: a, x: 110, y: 0, dwell: 15}
  - {id: b, x: 110, y: 60, dwell: 15}
  - {id: c, x: 55, y: 57, dwell: 15}
  - {id: d, x: 0, y: 90, dwell: 15}
vehicles:
  - {id: uav1, x: 0, y: 0}
  - {id: uav2, x: 3, y: 0}
simulation:
  wind: {speed: 4, from: 250}
  position_noise: 0.85
  height_noise: 2
  orders:
    - {at: 25, pause: uav1}
    - {at: 31, resume: uav1}
    - {at: 35, add_goal: {id: low, x: 20, y: 60, height: 8, heading: 300, dwell: 2}}
