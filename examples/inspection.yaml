# One vehicle photographs a silo from two heights all round, then two fittings, then a pipe.
origin: {lat: 46.5, lon: 7.5}
obstacles:
  - {polygon: [[50, 50], [70, 50], [70, 70], [50, 70]], height: 30}
goals:
  - id: wall-low
    line: [[40, 40], [40, 80], [80, 80], [80, 40], [40, 40]]
    height: 12
    facing: right
    speed: 3
    photo_every: 8
  - id: wall-high
    line: [[40, 40], [40, 80], [80, 80], [80, 40], [40, 40]]
    height: 24
    facing: right
    speed: 3
    photo_every: 8
  - {id: hatch, x: 60, y: 60, height: 36, dwell: 2, photo: true}
  - {id: valve, x: 78, y: 60, height: 6, heading: 270, dwell: 2, photo: true}
  - {id: pipe, line: [[90, 60, 10], [160, 60, 10], [220, 110, 18]], speed: 6, photo_every: 10}
vehicles:
  - {id: uav1, x: 0, y: 0}
altitude: 10
