# Two vehicles with small batteries share a survey. uav2 has a second battery, and needs it.
origin: {lat: 47.397742, lon: 8.545594}
goals:
  - {id: plot, survey: [[-45, 15], [45, 15], [45, 115], [-45, 115]], spacing: 10, height: 12, photo_every: 10}
vehicles:
  - {id: uav1, x: -10, y: 0, battery_wh: 9}
  - {id: uav2, x: 10, y: 0, battery_wh: 9, batteries: 2}
altitude: 8
goal_radius: 1.5
swap_time: 60
simulation:
  wind: {speed: 3, from: 270}
