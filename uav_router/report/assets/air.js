// Who held which air: on the map, and as a line of text for each vehicle.

const heldAt = (t) => flight.air.held.filter((held) => held.since_s <= t && t < held.until_s);

/** Drawn so wide that two vehicles' air overlaps on the map only at different heights or times. */
function drawAir(map, t, alpha) {
  const { context, scale } = map;
  const width = Math.max(flight.air.width * scale, 3);
  for (const [number, centre] of flight.air.columns) {
    const vehicle = flight.vehicles[number];
    map.circle(map.toScreen(...centre), width / 2);
    paint(context, { stroke: vehicle.colour, dash: [2, 2], alpha: alpha(vehicle) });
  }
  context.lineCap = "round";
  for (const { vehicle: number, path, forced } of heldAt(t)) {
    const vehicle = flight.vehicles[number];
    const points = path.map(([x, y]) => map.toScreen(x, y));
    trace(context, [...points, [points.at(-1)[0] + 0.01, points.at(-1)[1]]]);
    const stroke = forced ? theme.bad : vehicle.colour;
    paint(context, { stroke, width, alpha: (forced ? 0.6 : 0.3) * alpha(vehicle) });
  }
  context.lineCap = "butt";
}

function airText(number, t) {
  const parts = heldAt(t)
    .filter((held) => held.vehicle === number)
    .map(({ path, forced }) => {
      const levels = path.map((point) => Math.max(point[2], 0));
      const span = `${Math.min(...levels).toFixed(0)} to ${Math.max(...levels).toFixed(0)} m`;
      return forced ? `${span}, taken without consent` : span;
    });
  const standing = `its own height of ${+flight.vehicles[number].level.toFixed(1)} m`;
  return [...(flight.air.standing ? [standing] : []), ...parts].join("; ") || "none";
}

function showAir(t) {
  const list = element("air-list");
  list.hidden = !element("show-air").checked;
  if (list.hidden) return;
  list.replaceChildren(
    ...flight.vehicles.map((vehicle, number) => {
      const item = document.createElement("li");
      item.textContent = `${vehicle.id} holds ${airText(number, t)}`;
      item.style.setProperty("--colour", vehicle.colour);
      return item;
    }),
  );
}
