// Charts against time. Each is drawn once; only its cursor follows the replay.

const PLOT = { left: 38, right: 8, top: 6, bottom: 20 };
const TIME_STEPS_S = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600];
const CALM_M_S = 0.5; // below this, a direction means little

const samples = flight.wind.east.map((_, sample) => sample);
const scaled = (values, factor) => values.map((value) => (value === null ? null : value * factor));
const highest = (lines) =>
  lines.reduce((top, { values }) => values.reduce((a, b) => Math.max(a, b ?? 0), top), 0);

class Chart {
  /** A line is {values, vehicle?, width?, dash?}; null leaves a gap. */
  constructor(
    id,
    lines,
    { least = 1, top, step, tick = (value) => +value.toFixed(3), wraps } = {},
  ) {
    const peak = Math.max(highest(lines), least);
    step ??= roundStep(peak / 5);
    top ??= Math.ceil(peak / step) * step;
    Object.assign(this, { lines, top, step, tick, wraps });
    this.plot = element(id).appendChild(document.createElement("div"));
    this.plot.className = "plot";
    this.canvas = this.plot.appendChild(document.createElement("canvas"));
    this.cursor = this.plot.appendChild(document.createElement("div"));
  }

  onSeek(seek) {
    this.plot.onpointerdown = this.plot.onpointermove = (event) => {
      if (!event.buttons) return;
      const x = event.clientX - this.plot.getBoundingClientRect().left;
      seek(((x - PLOT.left) / this.across) * flight.duration);
    };
  }

  x(t) {
    return PLOT.left + (t / flight.duration) * this.across;
  }

  draw(chosen) {
    const { context, width, height } = freshContext(this.canvas);
    this.across = width - PLOT.left - PLOT.right;
    const floor = height - PLOT.bottom;
    const y = (value) => floor - (Math.max(value, 0) / this.top) * (floor - PLOT.top);
    for (let value = 0; value <= this.top * 1.001; value += this.step) {
      trace(context, [
        [PLOT.left, y(value)],
        [width - PLOT.right, y(value)],
      ]);
      paint(context, { stroke: theme.line });
      write(context, this.tick(value), PLOT.left - 6, y(value), { align: "right" });
    }
    const every = TIME_STEPS_S.find((s) => this.x(s) - PLOT.left >= 50) ?? flight.duration;
    for (let t = 0; this.x(t) < width - 14; t += every) {
      write(context, clockText(t), this.x(t), floor + 12, { align: "center" });
    }
    this.drawUnder?.(context, y, chosen);
    for (const { values, vehicle, width = 1.5, dash } of this.lines) {
      context.beginPath();
      values.forEach((value, i) => {
        if (value === null) return;
        const before = values[i - 1] ?? null;
        const joined = before !== null && !(this.wraps && Math.abs(value - before) > this.top / 6);
        context[joined ? "lineTo" : "moveTo"](this.x(i * flight.step), y(value));
      });
      const alpha = chosen && vehicle && vehicle !== chosen ? 0.1 : 1;
      paint(context, { stroke: vehicle?.colour ?? theme.ink, width, dash, alpha });
    }
    this.drawOver?.(context, y, chosen);
    if (this.lines.every(({ values }) => values.every((value) => value === null))) {
      write(context, "none recorded", width / 2, floor / 2, { align: "center", halo: theme.card });
    }
  }

  show(t) {
    this.cursor.style.left = `${this.x(t)}px`;
  }
}

function windLines(read) {
  const values = (wind) => samples.map((i) => windAt(wind, i)).map((now) => now && read(now));
  const estimates = flight.vehicles.map((vehicle) => ({
    vehicle,
    values: values(vehicle.wind),
    width: 1,
  }));
  return [{ values: values(flight.wind), width: 2 }, ...estimates];
}

/** A vehicle whose track has ended adds what it had used to both sums. */
function teamEnergy() {
  const [used, predicted] = [samples.map(() => 0), samples.map(() => 0)];
  for (const vehicle of flight.vehicles) {
    let spent = 0;
    for (const i of samples) {
      spent = vehicle.used[i] ?? (vehicle.used[i - 1] == null ? spent : vehicle.energy);
      used[i] += spent;
      predicted[i] += vehicle.predicted[i] ?? spent;
    }
  }
  const foreseen = (i) => flight.vehicles.some((vehicle) => vehicle.predicted[i]);
  return { used, predicted: predicted.map((joules, i) => (foreseen(i) ? joules : null)) };
}

function energyChart(id, accounts) {
  const peak = highest(accounts.map(({ used }) => ({ values: used })));
  const [unit, factor] = peak >= 2e6 ? ["MJ", 1e-6] : peak >= 2e3 ? ["kJ", 1e-3] : ["J", 1];
  element(id).querySelector(".unit").textContent = unit;
  return new Chart(
    id,
    accounts.flatMap(({ vehicle, used, predicted }) => [
      { vehicle, values: scaled(predicted, factor), dash: [4, 3], width: 1.2 },
      { vehicle, values: scaled(used, factor), width: vehicle ? 1.5 : 2 },
    ]),
  );
}

function makeCharts() {
  const each = (read) => flight.vehicles.map((vehicle) => ({ vehicle, values: read(vehicle) }));
  const reserve = { values: samples.map(() => 100 * flight.reserve), dash: [4, 3], width: 1 };
  // The axis starts at north-east, so that a wind from a cardinal point does not straddle its ends.
  const direction = ({ speed, from }) => (speed < CALM_M_S ? null : (from + 315) % 360);
  const compass = { top: 360, step: 45, wraps: true, tick: (v) => "ESWN"[(v - 45) / 90] ?? "" };
  return {
    windSpeed: new Chart(
      "wind-speed",
      windLines(({ speed }) => speed),
      { least: 2 },
    ),
    windDirection: new Chart("wind-direction", windLines(direction), compass),
    team: energyChart("team-energy", [teamEnergy()]),
    vehicles: energyChart(
      "vehicle-energy",
      flight.vehicles.map((vehicle) => ({ vehicle, ...vehicle })),
    ),
    battery: new Chart("battery", [reserve, ...each((v) => scaled(v.battery, 100))], {
      top: 100,
      step: 25,
    }),
    height: new Profile("height"),
  };
}
