// The wind rose: the true wind, and the vehicles' estimates.

/** Arrows point where the air goes. The rim stands for `fullSpeed`. */
function drawRose(canvas, state, fullSpeed) {
  const { context, width } = freshContext(canvas);
  const [middle, rim] = [width / 2, width / 2 - 13];
  context.beginPath();
  context.arc(middle, middle, rim, 0, 2 * Math.PI);
  paint(context, { fill: theme.field, stroke: theme.line });
  [..."NESW"].forEach((letter, i) => {
    const [x, y] = [Math.sin((i * Math.PI) / 2), -Math.cos((i * Math.PI) / 2)];
    write(context, letter, middle + (rim + 7) * x, middle + (rim + 7) * y, { align: "center" });
  });
  const arrow = (wind, style) => {
    if (!wind || wind.speed < 0.2) return;
    const [x, y] = [(wind.east / fullSpeed) * rim, (-wind.north / fullSpeed) * rim];
    const [tip, angle] = [[middle + x, middle + y], Math.atan2(y, x)];
    const barb = (turn) => [
      tip[0] - 7 * Math.cos(angle + turn),
      tip[1] - 7 * Math.sin(angle + turn),
    ];
    trace(context, [[middle - x, middle - y], tip, barb(0.5), tip, barb(-0.5)]);
    paint(context, style);
  };
  for (const { vehicle, wind } of state.vehicles)
    arrow(wind, { stroke: vehicle.colour, width: 1.2 });
  arrow(state.wind, { stroke: theme.ink, width: 2.5 });
}
