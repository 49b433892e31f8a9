# Three vehicles, of which one stands and works 2 km from the origin.
origin: {lat: 46.5, lon: 7.5}
area: [[-30, -30], [1700, -30], [1700, 1300], [-30, 1300]]
vehicles:
  - {id: uav1, x: 0, y: 0}
  - {id: uav2, x: 60, y: 0}
  - {id: uav3, x: 1600, y: 1200}
goals: [[0, 50], [15, 80], [70, 50], [90, 80], [1620, 1240], [1560, 1250], [1550, 1190]]
altitude: 6
separation: 2
objective: time
simulation:
  wind: {speed: 5, from: 270}
