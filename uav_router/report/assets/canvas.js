// What the map and the charts share: canvases, colours and scales.

const element = (id) => document.getElementById(id);
const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

function readTheme() {
  const style = getComputedStyle(document.documentElement);
  const names = ["card", "ink", "quiet", "line", "outside", "field", "zone", "bad"];
  return Object.fromEntries(names.map((name) => [name, style.getPropertyValue(`--${name}`)]));
}
const theme = readTheme();

/** A cleared context that is drawn on in CSS pixels, and is sharp on any screen. */
function freshContext(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const ratio = devicePixelRatio;
  const [across, down] = [Math.round(width * ratio), Math.round(height * ratio)];
  if (canvas.width !== across || canvas.height !== down) {
    Object.assign(canvas, { width: across, height: down });
  }
  const context = canvas.getContext("2d");
  context.setTransform(ratio, 0, 0, ratio, 0, 0);
  context.clearRect(0, 0, width, height);
  Object.assign(context, { font: "11px system-ui, sans-serif", lineJoin: "round" });
  return { context, width, height };
}

/** Draws the context's present path. */
function paint(context, { fill, stroke, width = 1, dash = [], alpha = 1 }) {
  context.globalAlpha = alpha;
  if (fill) {
    context.fillStyle = fill;
    context.fill();
  }
  if (stroke) {
    Object.assign(context, { strokeStyle: stroke, lineWidth: width });
    context.setLineDash(dash);
    context.stroke();
  }
  context.globalAlpha = 1;
}

function trace(context, points) {
  context.beginPath();
  for (const [x, y] of points) context.lineTo(x, y);
}

function write(context, text, x, y, { colour = theme.quiet, align = "left", halo } = {}) {
  Object.assign(context, { fillStyle: colour, textAlign: align, textBaseline: "middle" });
  if (halo) {
    Object.assign(context, { strokeStyle: halo, lineWidth: 3 });
    context.setLineDash([]);
    context.strokeText(text, x, y);
  }
  context.fillText(text, x, y);
}

/** The least of 1, 2 or 5 times a power of ten that is at least `rough`. */
function roundStep(rough) {
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
}

function clockText(seconds) {
  return `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;
}
