# Three vehicles share the survey of a field round a mast, and take a photo every 15 m.
origin: {lat: 46.5, lon: 7.5}
obstacles:
  - circle: {x: 70, y: 60, radius: 12}
goals:
  - id: field
    survey: [[0, 20], [340, 20], [380, 200], [300, 330], [120, 330], [120, 220], [0, 220]]
    spacing: 20
    height: 50
    photo_every: 15
vehicles:
  - {id: uav1, x: 150, y: 0}
  - {id: uav2, x: 170, y: 0}
  - {id: uav3, x: 190, y: 0}
objective: time
simulation:
  wind: {speed: 5, from: 270}
