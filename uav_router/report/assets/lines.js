// Lines and surveys on the map: what is to be flown, what has been, and the photos.

const { stretches, fields, gaps, photos } = flight.lines;
const photoTimes = photos.map(([t]) => t);

/** A polygon with its holes. */
function fillRings(map, rings, colour, alpha) {
  const { context } = map;
  context.beginPath();
  for (const ring of rings) {
    ring.forEach((corner, i) => context[i ? "lineTo" : "moveTo"](...map.toScreen(...corner)));
    context.closePath();
  }
  context.save();
  Object.assign(context, { fillStyle: colour, globalAlpha: alpha });
  context.fill("evenodd");
  context.restore();
}

/** What is left shows in red once the run is over. */
function drawLines(map, t, alpha) {
  const isOver = t >= flight.duration;
  for (const rings of fields) fillRings(map, rings, theme.quiet, 0.12);
  for (const rings of isOver ? gaps : []) fillRings(map, rings, theme.bad, 0.3);
  for (const { line, by, at, goal } of stretches) {
    trace(
      map.context,
      line.map((point) => map.toScreen(...point)),
    );
    const isLeft = isOver && flight.goals[goal].cancelled === null;
    if (hasHappened(at, t)) {
      const vehicle = flight.vehicles[by];
      paint(map.context, { stroke: vehicle.colour, width: 3.5, alpha: alpha(vehicle) });
    } else {
      paint(map.context, isLeft ? { stroke: theme.bad, width: 2.5 } : { stroke: theme.quiet });
    }
  }
}

function drawPhotos(map, t, alpha) {
  const count = t >= flight.duration ? photos.length : countUpTo(photoTimes, t);
  for (const [, by, x, y] of photos.slice(0, count)) {
    const vehicle = flight.vehicles[by];
    map.circle(map.toScreen(x, y), map.scale < 1 ? 1 : 2.2);
    paint(map.context, { fill: theme.card, stroke: vehicle.colour, alpha: alpha(vehicle) });
  }
}

const lengthOf = ({ line }) =>
  line.reduce((sum, [x, y], i) => sum + (i && Math.hypot(x - line[i - 1][0], y - line[i - 1][1])), 0);

/** For the fleet's heading; empty for a mission of points. */
function linesProgress(t) {
  const metres = (some) => some.reduce((sum, stretch) => sum + lengthOf(stretch) + 1e-6, 0);
  const share = metres(stretches.filter(({ at }) => hasHappened(at, t))) / metres(stretches);
  return stretches.length ? `, ${Math.floor(100 * share + 1e-6)}% of the lines` : "";
}
