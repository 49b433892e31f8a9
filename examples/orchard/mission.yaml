# Reading soil probes by short-range radio across an orchard, on a day when things go wrong:
# a poor link throughout, a spell with none, and a vehicle that is lost.
goals: {file: orchard.geojson, dwell: 3}
area: orchard.geojson
obstacles: orchard.geojson
vehicles: 3          # their pads are put round the point whose role is "home"
altitude: 12
max_speed: 8
objective: time
simulation:
  wind: {speed: 3, from: 300}
  faults:
    - {at: 0, loss: 0.2, delay: 0.1}
    - {at: 20, until: 45, split: [[uav1], [uav2, uav3]]}
    - {at: 60, lose: uav2}
