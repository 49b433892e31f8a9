// The recorded flight (see replay.py), and its state at any time.

const flight = JSON.parse(element("data").textContent);

/** How many of the sorted `times` are at or before `t`. */
function countUpTo(times, t) {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle] <= t) low = middle + 1;
    else high = middle;
  }
  return low;
}

for (const vehicle of flight.vehicles) vehicle.routes = { times: [], goals: [] };
for (const [t, vehicle, goals] of flight.routes) {
  flight.vehicles[vehicle].routes.times.push(t);
  flight.vehicles[vehicle].routes.goals.push(goals);
}

/** The last moment also shows what was decided in the quiet seconds after the last landing. */
const hasHappened = (when, t) => when != null && (when <= t || t >= flight.duration);

/** Speed, and the compass direction that it blows from; null if unknown. */
function windAt(wind, sample) {
  const [east, north] = [wind.east[sample], wind.north[sample]];
  return east === null || north === null ? null : describeWind(east, north);
}

function describeWind(east, north) {
  const from = ((Math.atan2(-east, -north) * 180) / Math.PI + 360) % 360;
  return { east, north, speed: Math.hypot(east, north), from };
}

function positionAt({ path, pad }, t) {
  if (!path.t.length) return { x: pad[0], y: pad[1], z: 0, passed: 0 };
  const passed = countUpTo(path.t, t);
  const [a, b] = [Math.max(passed - 1, 0), Math.min(passed, path.t.length - 1)];
  const share = a === b ? 0 : (t - path.t[a]) / (path.t[b] - path.t[a]);
  const between = (values) => values[a] + share * (values[b] - values[a]);
  return { x: between(path.x), y: between(path.y), z: between(path.z), passed };
}

function goalStatus(goal, t) {
  if (goal.added !== null && !hasHappened(goal.added, t)) return "absent";
  if (hasHappened(goal.at, t)) return "visited";
  if (hasHappened(goal.cancelled, t)) return "cancelled";
  return t >= flight.duration ? "left" : "open";
}

/** An open goal has two owners while a split team cannot agree on one. */
function stateAt(t) {
  const sample = Math.round(t / flight.step);
  const goals = flight.goals.map((goal) => ({ goal, status: goalStatus(goal, t), owners: [] }));
  const vehicles = flight.vehicles.map((vehicle) => {
    const lost = hasHappened(vehicle.lost, t);
    const given = vehicle.routes.goals[countUpTo(vehicle.routes.times, t) - 1] ?? [];
    const route = lost ? [] : given.map((i) => goals[i]).filter((g) => g.status === "open");
    for (const goal of route) goal.owners.push(vehicle);
    const place = positionAt(vehicle, t);
    const height = place.z - (vehicle.ground[sample] ?? place.z); // above the ground beneath
    return { vehicle, lost, route, height, wind: windAt(vehicle.wind, sample), ...place };
  });
  return { t, sample, goals, vehicles, wind: windAt(flight.wind, sample) };
}
