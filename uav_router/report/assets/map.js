// The map, seen from above with north up.

const LABELLED_GOALS = 60; // with more than these in view, names would hide the map

const shortened = (name) => (name.length > 24 ? `${name.slice(0, 23)}…` : name);

function flightBounds() {
  const box = { left: Infinity, right: -Infinity, bottom: Infinity, top: -Infinity };
  const include = (x, y) => {
    [box.left, box.right] = [Math.min(box.left, x), Math.max(box.right, x)];
    [box.bottom, box.top] = [Math.min(box.bottom, y), Math.max(box.top, y)];
  };
  for (const goal of flight.goals) include(goal.x, goal.y);
  for (const { line } of flight.lines.stretches) line.forEach((point) => include(...point));
  for (const { pad, path } of flight.vehicles) {
    include(...pad);
    path.x.forEach((x, i) => include(x, path.y[i]));
  }
  // Show the area and each obstacle whole, unless that would make a speck of the flight.
  const reach = Math.max(box.right - box.left, box.top - box.bottom) / 2;
  const near = ([x, y]) =>
    Math.max(box.left - x, x - box.right, box.bottom - y, y - box.top) <= reach;
  const corners = ({ x, y, radius }) => [
    [x - radius, y - radius],
    [x + radius, y + radius],
  ];
  const shapes = flight.obstacles.map(({ polygon, circle }) => polygon ?? corners(circle));
  const shown = [flight.area ?? [], ...shapes].filter((shape) => shape.every(near));
  for (const corner of shown.flat()) include(...corner);
  return box;
}

class FlightMap {
  constructor(canvas, redraw) {
    Object.assign(this, { canvas, redraw, bounds: flightBounds() });
    this.fit();
    element("fit").onclick = () => (this.fit(), redraw());
    element("zoom-in").onclick = () => this.zoomBy(1.6);
    element("zoom-out").onclick = () => this.zoomBy(1 / 1.6);
    canvas.ondblclick = (event) => this.zoomBy(2, event);
    canvas.onwheel = (event) => {
      // The wheel scrolls the page until the reader has shown an interest in zooming.
      if (this.zoom === 1 && !event.ctrlKey) return;
      event.preventDefault();
      this.zoomBy(event.deltaY < 0 ? 1.2 : 1 / 1.2, event);
    };
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.grabbed = this.toWorld(event);
    };
    canvas.onpointermove = (event) => (this.grabbed ? this.drag(event) : this.explain(event));
    canvas.onlostpointercapture = () => (this.grabbed = null);
    canvas.onpointerleave = () => (element("tip").hidden = true);
  }

  fit() {
    const { left, right, bottom, top } = this.bounds;
    Object.assign(this, { zoom: 1, centre: [(left + right) / 2, (bottom + top) / 2] });
  }

  /** Works out the pixels to a metre, for the canvas as large as it is now. */
  measure() {
    const { left, right, bottom, top } = this.bounds;
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const across = Math.max(width - 70, 10) / Math.max(right - left, 10);
    const down = Math.max(height - 70, 10) / Math.max(top - bottom, 10);
    Object.assign(this, { width, height, scale: this.zoom * Math.min(across, down) });
  }

  toScreen(x, y) {
    const { centre, scale, width, height } = this;
    return [width / 2 + (x - centre[0]) * scale, height / 2 - (y - centre[1]) * scale];
  }

  toWorld({ offsetX, offsetY }) {
    const { centre, scale, width, height } = this;
    return [centre[0] + (offsetX - width / 2) / scale, centre[1] - (offsetY - height / 2) / scale];
  }

  zoomBy(factor, at = { offsetX: this.width / 2, offsetY: this.height / 2 }) {
    const anchor = this.toWorld(at);
    this.zoom = clamp(this.zoom * factor, 0.1, 1000);
    this.measure();
    this.drag(at, anchor);
  }

  /** Moves the map so that the place `anchor` lies under the pointer. */
  drag(at, anchor = this.grabbed) {
    const under = this.toWorld(at);
    this.centre = this.centre.map((value, axis) => value + anchor[axis] - under[axis]);
    element("tip").hidden = true;
    this.redraw();
  }

  explain(event) {
    const [x, y] = this.toWorld(event);
    let [nearest, least] = [null, 12 / this.scale];
    for (const entry of this.state.goals) {
      const distance = Math.hypot(entry.goal.x - x, entry.goal.y - y);
      if (entry.status !== "absent" && distance < least) [nearest, least] = [entry, distance];
    }
    const tip = element("tip");
    tip.hidden = !nearest;
    if (!nearest) return;
    const { id, height } = nearest.goal;
    tip.textContent = `${id}${height === null ? "" : `, at ${+height.toFixed(1)} m`}\n${goalStory(nearest)}`;
    tip.style.left = `${clamp(event.offsetX + 12, 0, this.width - tip.offsetWidth)}px`;
    tip.style.top = `${clamp(event.offsetY + 12, 0, this.height - tip.offsetHeight)}px`;
  }

  draw(state, chosen) {
    Object.assign(this, { state, context: freshContext(this.canvas).context });
    this.measure();
    const alpha = (vehicle) => (!chosen || chosen === vehicle ? 1 : 0.2);
    this.drawGround();
    drawLines(this, state.t, alpha);
    for (const obstacle of flight.obstacles) this.drawObstacle(obstacle, state.t);
    if (element("show-air").checked) drawAir(this, state.t, alpha);
    for (const now of state.vehicles) this.drawTrack(now, alpha(now.vehicle));
    drawPhotos(this, state.t, alpha);
    const goals = state.goals
      .filter(({ status }) => status !== "absent")
      .map((entry) => ({ ...entry, at: this.toScreen(entry.goal.x, entry.goal.y) }))
      .filter(({ at: [x, y] }) => x > 0 && x < this.width && y > 0 && y < this.height);
    this.labels = [];
    for (const { vehicle, x, y, height } of state.vehicles) {
      const named = height > 0.5 && alpha(vehicle) === 1;
      if (named) this.label(vehicle.id, this.toScreen(x, y), 12, theme.ink);
    }
    if (goals.length <= LABELLED_GOALS) {
      for (const { goal, at } of goals) this.label(goal.id, at, -9, theme.quiet);
    }
    const points = goals.filter(({ goal }) => goal.share === null);
    this.drawGoals(points, alpha);
    for (const now of state.vehicles) this.drawVehicle(now, alpha(now.vehicle));
  }

  outline(corners) {
    trace(
      this.context,
      corners.map((corner) => this.toScreen(...corner)),
    );
    this.context.closePath();
  }

  drawGround() {
    const { context, width, height } = this;
    context.fillStyle = flight.area ? theme.outside : theme.field;
    context.fillRect(0, 0, width, height);
    if (flight.area) {
      this.outline(flight.area);
      paint(context, { fill: theme.field });
    }
    const step = roundStep(80 / this.scale);
    const [left, top] = this.toWorld({ offsetX: 0, offsetY: 0 });
    const [right, bottom] = this.toWorld({ offsetX: width, offsetY: height });
    const metres = (i) => `${+(i * step).toFixed(3)} m`;
    for (let i = Math.ceil(left / step); i * step < right; i++) {
      const [x] = this.toScreen(i * step, 0);
      trace(context, [
        [x, 0],
        [x, height],
      ]);
      paint(context, { stroke: theme.line });
      if (x < width - 44) write(context, metres(i), x + 4, height - 9);
    }
    for (let i = Math.ceil(bottom / step); i * step < top; i++) {
      const [, y] = this.toScreen(0, i * step);
      trace(context, [
        [0, y],
        [width, y],
      ]);
      paint(context, { stroke: theme.line });
      if (y > 14 && y < height - 16) write(context, metres(i), 4, y - 7);
    }
    if (flight.area) {
      this.outline(flight.area);
      paint(context, { stroke: theme.quiet, width: 1.5 });
    }
  }

  drawObstacle({ polygon, circle, added, height }, t) {
    if (added !== undefined && !hasHappened(added, t)) return;
    if (polygon) this.outline(polygon);
    else this.circle(this.toScreen(circle.x, circle.y), circle.radius * this.scale);
    const edge =
      added === undefined ? { stroke: theme.quiet } : { stroke: theme.bad, dash: [5, 3] };
    paint(this.context, { fill: theme.zone, ...edge });
    if (!height) return;
    const mean = (axis) => polygon.reduce((sum, corner) => sum + corner[axis], 0) / polygon.length;
    const middle = polygon ? [mean(0), mean(1)] : [circle.x, circle.y];
    const named = flight.obstacles.length <= LABELLED_GOALS;
    if (named) write(this.context, `${height} m`, ...this.toScreen(...middle), { align: "center" });
  }

  circle([x, y], radius, from = 0, share = 1) {
    this.context.beginPath();
    this.context.arc(x, y, radius, 2 * Math.PI * from, 2 * Math.PI * (from + share));
  }

  cross([x, y], arm, style) {
    trace(this.context, [
      [x - arm, y - arm],
      [x + arm, y + arm],
    ]);
    this.context.moveTo(x - arm, y + arm);
    this.context.lineTo(x + arm, y - arm);
    paint(this.context, style);
  }

  drawTrack({ vehicle, route, passed, x, y }, alpha) {
    const { context } = this;
    const { path, pad, colour: stroke } = vehicle;
    const here = this.toScreen(x, y);
    const [padX, padY] = this.toScreen(...pad);
    context.beginPath();
    context.rect(padX - 5, padY - 5, 10, 10);
    paint(context, { fill: theme.card, stroke, width: 2, alpha });
    if (flight.orderedRoutes && !flight.lines.stretches.length) {
      trace(context, [here, ...route.map(({ goal }) => this.toScreen(goal.x, goal.y))]);
      paint(context, { stroke, dash: [3, 4], alpha: 0.6 * alpha });
    }
    context.beginPath();
    for (let i = 0; i < passed; i++) context.lineTo(...this.toScreen(path.x[i], path.y[i]));
    context.lineTo(...here);
    const isBusy = flight.goals.length > 300 || flight.lines.stretches.length;
    paint(context, { stroke, width: isBusy ? 1.3 : 2, alpha: 0.9 * alpha });
  }

  drawGoals(goals, alpha) {
    const { context } = this;
    const radius = goals.length > 300 ? 3 : 5;
    for (const { goal, status, owners, at } of goals) {
      if (status === "visited") {
        const visitor = flight.vehicles[goal.by];
        this.circle(at, radius + 0.5);
        paint(context, { fill: visitor.colour, stroke: theme.card, alpha: alpha(visitor) });
      } else if (status === "open") {
        this.circle(at, radius);
        paint(context, { fill: theme.card, stroke: owners.length ? null : theme.quiet });
        owners.forEach((owner, i) => {
          this.circle(at, radius, i / owners.length, 1 / owners.length);
          paint(context, { stroke: owner.colour, width: radius / 2, alpha: alpha(owner) });
        });
      } else {
        const left = status === "left";
        this.cross(at, radius, { stroke: left ? theme.bad : theme.quiet, width: left ? 2.5 : 1 });
      }
    }
  }

  /** Writes a name beside a place, unless it would run into one that is there already. */
  label(name, [placeX, placeY], down, colour) {
    const text = shortened(name);
    const length = this.context.measureText(text).width;
    const x = placeX + 9 + length < this.width ? placeX + 9 : placeX - 9 - length;
    const [y, end] = [placeY + down, x + length];
    if (this.labels.some((box) => Math.abs(box.y - y) < 11 && x < box.end && box.x < end)) return;
    this.labels.push({ x, y, end });
    write(this.context, text, x, y, { colour, halo: theme.field });
  }

  /** An arrow along its course, a disc where it hovers or stands, a cross where it was lost. */
  drawVehicle({ vehicle, lost, x, y, height }, alpha) {
    const { context } = this;
    const at = this.toScreen(x, y);
    const before = positionAt(vehicle, this.state.t - 0.5);
    const style = { fill: vehicle.colour, stroke: theme.ink, width: 1.2, alpha };
    if (lost) {
      this.circle(at, 9);
      paint(context, { fill: theme.card, stroke: vehicle.colour, width: 2, alpha });
      this.cross(at, 4, { stroke: theme.ink, width: 2, alpha });
    } else if (Math.hypot(x - before.x, y - before.y) > 0.2) {
      const course = Math.atan2(before.y - y, x - before.x);
      const corner = (turn, reach) => [
        at[0] + reach * Math.cos(course + turn),
        at[1] + reach * Math.sin(course + turn),
      ];
      trace(context, [corner(0, 12), corner(2.4, 10), corner(Math.PI, 3), corner(-2.4, 10)]);
      context.closePath();
      paint(context, style);
    } else {
      this.circle(at, height > 0.5 ? 7 : 3);
      paint(context, style);
    }
  }
}

function goalStory({ goal, status, owners }) {
  if (goal.share !== null && status !== "open") return [goal.share, goal.reason].join("\n").trim();
  if (status === "visited") {
    return `visited by ${flight.vehicles[goal.by].id} at ${clockText(goal.at)}`;
  }
  if (status !== "open") return goal.reason;
  return owners.length ? `owned by ${owners.map(({ id }) => id).join(" and ")}` : "no owner yet";
}
