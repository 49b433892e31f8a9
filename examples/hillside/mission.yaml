# Three vehicles, from pads side by side, look at nine points 15 m above a made-up hillside.
origin: {lat: 46.5, lon: 7.5}
ground: ground.asc
area: [[-30, -30], [160, -30], [160, 120], [-30, 120]]
altitude: 12
objective: time
max_speed: 8
obstacles:
  - {polygon: [[55, -25], [70, -25], [70, 45], [55, 45]], height: 12}  # a barn
  - {circle: {x: 30, y: 70, radius: 5}}                                # a mast
goals:
  - {id: east-1, x: 110, y: 0, height: 15, dwell: 6}
  - {id: east-2, x: 145, y: 10, height: 15, heading: 180, dwell: 6}
  - {id: east-3, x: 125, y: 35, height: 15, dwell: 6}
  - {id: top-1, x: 95, y: 75, height: 15, dwell: 6}
  - {id: top-2, x: 135, y: 95, height: 15, dwell: 6}
  - {id: top-3, x: 90, y: 105, height: 15, dwell: 6}
  - {id: north-1, x: 45, y: 100, height: 15, dwell: 6}
  - {id: north-2, x: 0, y: 105, height: 15, heading: 45, dwell: 6}
  - {id: north-3, x: -10, y: 55, height: 15, dwell: 6}
vehicles:
  - {id: uav1, x: 0, y: 0}
  - {id: uav2, x: 3, y: 0}
  - {id: uav3, x: 6, y: 0}
simulation:
  wind: {speed: 4, from: 250}
