# Every key that format 1 had in this release, away from its default.
format: 1
origin: {lat: 46.5, lon: 7.5}
area: [[-20, -20], [70, -20], [70, 50], [-20, 50]]
obstacles:
  - polygon: [[20, 15], [26, 15], [26, 21], [20, 21]]
  - circle: {x: 50, y: 35, radius: 3}
goals:
  - {id: mast, x: 0, y: 15, dwell: 1}
  - {id: gate, lat: 46.50009, lon: 7.50052}
  - {id: "=Möwe", x: 60, y: 5}
  - {id: walled-in, x: 23, y: 18}
vehicles:
  - {id: uav1, x: 0, y: 0, airframe: airframe.yaml, battery_wh: 60}
  - {id: uav2, x: 40, y: -5, airframe: x500}
altitude: 3
ceiling: 60
max_speed: 8
max_wind: 7
goal_radius: 1.5
clearance: 1.5
separation: 2
reserve: 0.25
finish: land
objective: time
deadline: 300
redivision: 20
strategy: paper
seed: 7
tuning:
  wind_source: supplied
  online_replanning: false
  alpha: 3
  beta: 2
  longest_interval: 15
  candidates: 4
  cell_side: 2
  search_effort: 0.5
  heartbeat_period: 0.4
  peer_timeout: 4
  round_deadline: 2
  clock_tolerance: 1
simulation:
  wind: {speed: 3, from: 200}
  gusts: 0.3
  position_noise: 0.05
  radio_range: 400
  vehicles: {uav2: {mass: 1.05, drag: 1.1, battery: 0.9, clock: 0.4}}
  faults:
    - {at: 1, until: 3, loss: 0.2, delay: 0.1}
    - {at: 4, until: 5, split: [[uav1], [uav2]]}
    - {at: 5, until: 6, mute: [uav1, uav2]}
    - {at: 6, until: 7, crash: [uav1, energy_predictor]}
    - {at: 7, drain: [uav1, 0.1]}
    - {at: 200, until: 210, absent: uav1}
    - {at: 220, lose: uav2}
