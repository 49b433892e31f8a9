// Each vehicle's height against time, over the ground that was beneath it.

class Profile extends Chart {
  constructor(id) {
    const values = flight.vehicles.flatMap(({ height, ground }) => [...height, ...ground]);
    const known = values.filter((value) => value !== null);
    const [low, high] = [Math.min, Math.max].map((pick) => known.reduce((a, b) => pick(a, b), 0));
    const step = roundStep(Math.max(high - low, 1) / 5);
    const base = Math.floor((low + 0.05) / step) * step;
    const lines = flight.vehicles.map((vehicle) => ({
      vehicle,
      values: vehicle.height.map((z) => (z === null ? null : z - base)),
    }));
    super(id, lines, { step, tick: (value) => +(value + base).toFixed(3) });
    this.base = base;
  }

  /** The ground under the chosen vehicle, or under each one while it flies. */
  drawUnder(context, y, chosen) {
    for (const vehicle of flight.hilly ? flight.vehicles : []) {
      if (!vehicle.energy || (chosen && vehicle !== chosen)) continue;
      const known = samples.filter((i) => vehicle.ground[i] !== null);
      const edge = known.map((i) => [this.x(i * flight.step), y(vehicle.ground[i] - this.base)]);
      if (!edge.length) continue;
      trace(context, [[edge[0][0], y(0)], ...edge, [edge.at(-1)[0], y(0)]]);
      paint(context, { fill: theme.quiet, alpha: chosen ? 0.3 : 0.12 });
      trace(context, edge);
      paint(context, { stroke: vehicle.colour, dash: [2, 3], alpha: 0.8 });
    }
  }

  drawOver(context, y, chosen) {
    for (const goal of flight.goals) {
      const vehicle = flight.vehicles[goal.by];
      if (!vehicle || goal.height === null || (chosen && vehicle !== chosen)) continue;
      context.beginPath();
      context.arc(this.x(goal.at), y(positionAt(vehicle, goal.at).z - this.base), 3, 0, 7);
      paint(context, { fill: vehicle.colour, stroke: theme.card });
    }
  }
}
