# For px4_failures.py. Stock SIH has a noisy GNSS, and takes its height from it.
origin: {lat: 47.397742, lon: 8.545594}
area: [[-25, -25], [130, -25], [130, 65], [-25, 65]]
altitude: 8
ceiling: 60
position_error: {level: 1.5, height: 2}
goal_radius: 3
max_speed: 6
objective: time
obstacles:
  - polygon: [[55, 12], [70, 12], [70, 28], [55, 28]]
vehicles:
  - {id: uav1, x: 0, y: 0, airframe: sih}
  - {id: uav2, x: 0, y: 20, airframe: sih}
  - {id: uav3, x: 0, y: 40, airframe: sih}
goals:
  - {id: south, x: 110, y: -5, dwell: 10}
  - {id: middle, x: 110, y: 20, dwell: 10}
  - {id: north, x: 110, y: 45, dwell: 10}
