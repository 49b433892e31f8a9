# The mission of docs/tutorial.md: two vehicles share the photo lines of a ground station's plan.
origin: {lat: 47.397742, lon: 8.545594}
goals: field.plan
area: field.plan
obstacles: field.plan
vehicles:
  - {id: uav1, x: -10, y: 0}
  - {id: uav2, x: 20, y: 0}
altitude: 15
max_speed: 6
objective: time
simulation:
  wind: {speed: 4, from: 270}
