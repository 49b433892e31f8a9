# Three vehicles, a wall and a mast, in a gusty wind.
origin: {lat: 47.6205, lon: -122.3493}   # Seattle, where the compass points 15° east of north
area: [[-20, -20], [120, -20], [120, 80], [-20, 80]]
obstacles:
  - polygon: [[30, 25], [70, 25], [70, 30], [30, 30]]
  - circle: {x: 90, y: 45, radius: 4}
vehicles:
  - {id: uav1, x: 0, y: 0}
  - {id: uav2, x: 50, y: 0}
  - {id: uav3, x: 100, y: 0}
goals: [[0, 30], [10, 60], [25, 45], [45, 15], [50, 45], [60, 65], [80, 20], [100, 30], [100, 65]]
altitude: 6
separation: 2
objective: time
simulation:
  wind: {speed: 5, from: 240}
  gusts: 1.5
