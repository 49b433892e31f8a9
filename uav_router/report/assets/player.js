// The controls, and the panels that follow the time. Users' text goes in by textContent only.

const RATES = [1, 2, 5, 10, 20, 50, 100];
const REPLAY_S = 40; // the default rate plays any flight in about this long, or less

const player = { t: flight.duration, playing: false, chosen: null, frame: null, lastFrameMs: null };
const map = new FlightMap(element("map"), requestFrame);
const charts = makeCharts();
const eventRows = [...document.querySelectorAll("#events [data-t]")];
const eventTimes = eventRows.map((row) => Number(row.dataset.t));
let eventsShown = eventRows.length;

const fleetRows = flight.vehicles.map((vehicle) => {
  const row = document.querySelector("#fleet tbody").insertRow();
  const name = row.insertCell().appendChild(document.createElement("button"));
  Object.assign(name, { className: "vehicle", textContent: vehicle.id, title: vehicle.id });
  name.style.setProperty("--colour", vehicle.colour);
  for (let i = 0; i < 4; i++) row.insertCell().className = "number";
  row.onclick = () => {
    player.chosen = player.chosen === vehicle ? null : vehicle;
    redrawAll();
  };
  return row;
});

function showFleet({ vehicles, goals, sample }) {
  vehicles.forEach(({ vehicle, lost, route, height }, i) => {
    const [speed, battery] = [vehicle.speed[sample], vehicle.battery[sample]];
    const above = `${Math.max(height, 0).toFixed(0)} m`;
    const flying = [above, `${speed?.toFixed(1)} m/s`, route.length];
    const texts = lost ? ["lost", "", ""] : speed === null ? ["no data", "", ""] : flying;
    texts.push(lost || battery === null ? "" : `${(100 * battery).toFixed(0)}%`);
    texts.forEach((text, column) => (fleetRows[i].cells[column + 1].textContent = text));
    fleetRows[i].classList.toggle("bad", lost);
    fleetRows[i].classList.toggle("chosen", vehicle === player.chosen);
  });
  const count = (...statuses) => goals.filter(({ status }) => statuses.includes(status)).length;
  const wanted = count("visited", "open", "left");
  const visits = `${count("visited")} of ${wanted} goals visited`;
  element("progress").textContent = visits + linesProgress(player.t);
}

function windText(wind, otherwise) {
  if (!wind) return otherwise;
  const from = wind.speed < CALM_M_S ? "" : ` from ${Math.round(wind.from) % 360}°`;
  return `${wind.speed.toFixed(1)} m/s${from}`;
}

/** The estimate is the chosen vehicle's, or else the mean of those in the air. */
function showWind(state) {
  const asked = state.vehicles.filter(
    (now) => now.wind && now.vehicle === (player.chosen ?? now.vehicle),
  );
  const mean = (part) => asked.reduce((sum, { wind }) => sum + wind[part], 0) / asked.length;
  const estimate = asked.length ? describeWind(mean("east"), mean("north")) : null;
  element("true-wind").textContent = windText(state.wind, "not known");
  element("estimated-wind").textContent = windText(estimate, "none at this time");
  drawRose(element("rose"), { wind: state.wind, vehicles: asked }, charts.windSpeed.top);
}

function showEvents(t) {
  const count = t >= flight.duration ? eventRows.length : countUpTo(eventTimes, t);
  if (count === eventsShown) return;
  for (let i = Math.min(count, eventsShown); i < Math.max(count, eventsShown); i++) {
    eventRows[i].classList.toggle("ahead", i >= count);
  }
  eventsShown = count;
  const list = element("events");
  list.scrollTop = count ? eventRows[count - 1].offsetTop - list.clientHeight / 2 : 0;
}

function show() {
  const state = stateAt(player.t);
  map.draw(state, player.chosen);
  showWind(state);
  showEvents(player.t);
  showFleet(state);
  showAir(player.t);
  for (const chart of Object.values(charts)) chart.show(player.t);
  element("time").value = player.t;
  element("clock").textContent = `${clockText(player.t)} / ${clockText(flight.duration)}`;
  element("play").textContent = player.playing ? "Pause" : "Play";
}

function requestFrame() {
  player.frame ??= requestAnimationFrame((nowMs) => {
    player.frame = null;
    if (player.playing) {
      // A tab that was hidden carries on where it was.
      const elapsedS = Math.min((nowMs - (player.lastFrameMs ?? nowMs)) / 1000, 0.5);
      player.t = Math.min(player.t + elapsedS * element("rate").value, flight.duration);
      player.playing = player.t < flight.duration;
      player.lastFrameMs = nowMs;
      requestFrame();
    }
    show();
  });
}

function seek(t) {
  // The slider rounds its value, and must still reach the very end.
  player.t = t > flight.duration - 1e-6 ? flight.duration : Math.max(t, 0);
  requestFrame();
}

function togglePlay() {
  if (player.t >= flight.duration) player.t = 0;
  Object.assign(player, { playing: !player.playing, lastFrameMs: null });
  requestFrame();
}

function redrawAll() {
  Object.assign(theme, readTheme());
  for (const chart of Object.values(charts)) chart.draw(player.chosen);
  show();
}

/** report.html#t=42 opens the replay at 42 s, and #t=42&air shows the air too. */
function followAddress() {
  const t = parseFloat(new URLSearchParams(location.hash.slice(1)).get("t"));
  if (Number.isFinite(t)) seek(t);
}

for (const rate of RATES) element("rate").add(new Option(`${rate}×`, rate));
element("rate").value = RATES.find((rate) => flight.duration / rate <= REPLAY_S) ?? RATES.at(-1);
element("key-plan").hidden = !flight.orderedRoutes || stretches.length > 0;
element("key-lines").hidden = !stretches.length;
element("key-photos").hidden = !photos.length;
element("key-ground").hidden = !flight.hilly;
element("key-air").hidden = !flight.air.width;
element("show-air").checked = new URLSearchParams(location.hash.slice(1)).has("air");
element("show-air").onchange = requestFrame;
element("time").max = flight.duration;
element("time").oninput = (event) => seek(Number(event.target.value));
element("play").onclick = togglePlay;
element("filter").oninput = (event) => {
  const wanted = event.target.value.trim().toLowerCase();
  for (const row of document.querySelectorAll("#goals tbody tr")) {
    row.hidden = ![...row.cells].some((cell) => cell.textContent.toLowerCase().includes(wanted));
  }
};
for (const chart of Object.values(charts)) chart.onSeek(seek);
document.addEventListener("click", (event) => {
  const row = event.target.closest("button")?.closest("[data-t]");
  if (row) seek(Number(row.dataset.t));
});
document.addEventListener("keydown", (event) => {
  if (event.key !== " " || event.target.matches("button, select, #filter")) return;
  event.preventDefault();
  togglePlay();
});
addEventListener("hashchange", followAddress);
matchMedia("(prefers-color-scheme: dark)").onchange = redrawAll;
new ResizeObserver(redrawAll).observe(element("view"));
followAddress();
redrawAll();
