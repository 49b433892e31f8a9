"""The report's text and tables, which need no script. All of the user's text is escaped here."""

from collections import defaultdict
from html import escape

from uav_router.files.wording import counted, listed
from uav_router.mission.edit import Edit, EditKind
from uav_router.report.battery_advice import battery_advice
from uav_router.report.flights import flights_of
from uav_router.report.lines import how_much
from uav_router.report.replay import colour
from uav_router.report.run import Run, RunEvent

_REASONS_SHOWN = 8
_TROUBLE = ("lost", "unvisited", "crash")


def verdict(run: Run) -> tuple[str, str]:
    """The run's outcome in a few words, and the CSS class that colours them."""
    if run.crashed:
        return f"{counted(len(run.crashed), 'vehicle')} tumbled or crashed", "bad"
    if run.interrupted:
        return "Interrupted", "warn"
    if aloft := sum(bool(vehicle.in_air) for vehicle in run.vehicles):
        return f"{counted(aloft, 'vehicle')} not seen to land", "bad"
    if left := len(run.goals_left):
        return f"{counted(left, 'goal')} left", "bad"
    return ("Complete, but late", "warn") if run.deadline_missed else ("Complete", "good")


def setting(run: Run) -> str:
    mission = run.mission
    airframes = ", ".join(dict.fromkeys(vehicle.airframe for vehicle in mission.vehicles))
    fleet = f"{counted(len(mission.vehicles), 'vehicle')} ({airframes})"
    return f"{run.source} · strategy {mission.strategy} · {fleet} · seed {mission.seed}"


def figures(run: Run) -> str:
    visited = sum(goal.visited_by is not None for goal in run.goals)
    wanted = visited + len(run.goals_left)
    shown = {
        "Goals visited": f"{visited:,} of {wanted:,}",
        f"Energy, {'measured' if run.measured else 'modelled'}": _energy(run.energy_j),
        **({"Photos": f"{len(run.photos):,}"} if run.photos else {}),
        "Duration": _clock(run.duration_s),
        "Distance": _distance(run.distance_m),
    }
    return "".join(f"<div><dt>{name}</dt><dd>{value}</dd></div>" for name, value in shown.items())


def notices(run: Run) -> str:
    lines = [
        ("bad", f"At {_clock(event.t)}, {run.vehicles[event.vehicle].id} {event.text}.")
        for event in run.events
        if event.kind == "crash" and event.vehicle is not None
    ]
    if run.interrupted:
        lines.append(("warn", "The run was interrupted. This is its record so far."))
    left = defaultdict(list)
    for goal in run.goals_left:
        left[goal.reason].append(goal.id)
    for reason, names in list(left.items())[:_REASONS_SHOWN]:
        lines.append(("bad", f"Not visited: {listed(names)} ({reason})."))
    if len(left) > _REASONS_SHOWN:
        lines.append(("bad", "More goals were not visited; the table of goals gives each reason."))
    if advice := battery_advice(run):
        lines.append(("warn", advice))
    for vehicle in run.vehicles:
        if vehicle.lost_at_s is not None:
            lines.append(("bad", f"{vehicle.id} was lost at {_clock(vehicle.lost_at_s)}."))
    if run.mission.deadline and run.deadline_missed:
        deadline_s = run.mission.deadline
        late = f"{run.duration_s - deadline_s:.1f} s"
        lines.append(("warn", f"The deadline of {_clock(deadline_s)} was missed by {late}."))
    if run.repeat_visits:
        repeats = counted(run.repeat_visits, "visit")
        lines.append(("warn", f"{repeats} went to a goal that had been visited already."))
    return "".join(f'<li class="{tone}">{escape(text)}</li>' for tone, text in lines)


def events(run: Run) -> str:
    edits = [
        RunEvent(t, edit.author, "edit", text) for t, edit, _ in run.edits if (text := _told(edit))
    ]
    names = {goal.number: goal.id for goal in run.goals}
    rows = []
    for t, vehicle, kind, text, goals in sorted([*run.events, *edits], key=lambda e: e.t):
        who = "" if vehicle is None else _vehicle_name(run, vehicle)
        about = f" ({listed([names[goal] for goal in goals])})" if goals else ""
        rows.append(
            f'<li data-t="{t}" class="{"bad" if kind in _TROUBLE else ""}">'
            f"<button>{_clock(t)}</button><span>{who} {escape(text + about)}</span></li>"
        )
    return "\n".join(rows) or '<li class="quiet">Nothing to report.</li>'


def _told(edit: Edit) -> str:
    return {
        EditKind.ADD_GOAL: f"goal {edit.name} was added",
        EditKind.CANCEL_GOAL: f"goal {edit.name} was cancelled",
        EditKind.DOWN: f"{edit.name} was declared down",
        EditKind.KEEP_OUT: "a keep-out zone was added",
    }.get(edit.kind, "")


def vehicles(run: Run) -> str:
    most_j = max([1e-9, *(vehicle.energy_j for vehicle in run.vehicles)])
    rows = []
    for i, vehicle in enumerate(run.vehicles):
        bar = f"width:{100 * vehicle.energy_j / most_j:.1f}%;background:{colour(i)}"
        note = f"stayed on its pad: {vehicle.stayed_on_pad}" if vehicle.stayed_on_pad else ""
        if vehicle.crashed_at_s is not None:
            note = f"tumbled or crashed at {_clock(vehicle.crashed_at_s)}"
        elif vehicle.lost_at_s is not None:
            note = f"lost at {_clock(vehicle.lost_at_s)}"
        if vehicle.in_air:
            note = "; ".join(filter(None, [note, f"not seen to land: {vehicle.in_air}"]))
        battery = "" if vehicle.battery_left is None else f"{vehicle.battery_left:.0%}"
        numbers = (
            _energy(vehicle.energy_j),
            _distance(vehicle.distance_m),
            _clock(vehicle.flight_s),
            vehicle.visits,
            battery,
        )
        rows.append(
            f"<tr><td>{_vehicle_name(run, i)}</td>"
            f"<td>{escape(run.mission.vehicles[i].airframe)}</td>"
            f'<td class="bar"><i style="{bar}"></i></td>'
            + "".join(f'<td class="number">{number}</td>' for number in numbers)
            + f"<td>{escape(note)}</td></tr>"
        )
    return "\n".join(rows)


def flights(run: Run) -> str:
    """An HTML section with a table of flights; empty unless some vehicle flew more than once."""
    flown = flights_of(run)
    if len(flown) == len({flight.vehicle for flight in flown}):
        return ""
    rows = []
    for flight in flown:
        shares = (flight.battery_before, flight.battery_left)
        charges = ("" if share is None else f"{share:.0%}" for share in shares)
        numbers = (flight.battery, _clock(flight.until_s), _energy(flight.energy_j), *charges)
        cells = [f'<td class="number">{number}</td>' for number in numbers]
        name = _vehicle_name(run, flight.vehicle)
        cells.insert(1, f'<td class="number"><button>{_clock(flight.from_s)}</button></td>')
        rows.append(f'<tr data-t="{flight.from_s}"><td>{name}</td>{"".join(cells)}</tr>')
    energy = f"Energy, {'measured' if run.measured else 'modelled'}"
    titles = ("Battery", "Take-off", "Landing", energy, "Charge before", "Charge left")
    head = "".join(f'<th class="number">{title}</th>' for title in titles)
    return (
        '<section id="flights" class="card"><h2>Flights</h2><div class="scroll"><table><thead>'
        f"<tr><th>Vehicle</th>{head}</tr></thead><tbody>{''.join(rows)}</tbody></table></div></section>"
    )


def goals(run: Run) -> str:
    """The rows of the goals table: unvisited goals first, then the others in order of visit."""
    index = {vehicle.id: i for i, vehicle in enumerate(run.vehicles)}
    rows = []
    for goal in sorted(run.goals, key=lambda goal: -1 if goal.at_s is None else goal.at_s):
        if goal.visited_by is None or goal.at_s is None:
            tone = "bad" if goal.cancelled_at_s is None else "quiet"
            opening, outcome = f'<tr class="{tone}">', f"<td></td><td>{escape(goal.reason or '')}"
        else:
            who = _vehicle_name(run, index[goal.visited_by])
            opening = f'<tr data-t="{goal.at_s}">'
            outcome = f"<td><button>{_clock(goal.at_s)}</button></td><td>{who}"
        if goal.flown is not None:
            outcome += f" <small>{how_much(goal)}</small>"
        added = (
            "" if goal.added_at_s is None else f" <small>added {_clock(goal.added_at_s)}</small>"
        )
        rows.append(
            f'{opening}<td>{escape(goal.id)}{added}</td><td class="number">{goal.x:.1f}</td>'
            f'<td class="number">{goal.y:.1f}</td>{outcome}</td></tr>'
        )
    return "\n".join(rows)


def _vehicle_name(run: Run, vehicle: int) -> str:
    name = escape(run.vehicles[vehicle].id)
    return f'<b class="vehicle" style="--colour:{colour(vehicle)}">{name}</b>'


def _clock(seconds: float) -> str:
    return "{}:{:02}".format(*divmod(int(seconds), 60))


def _energy(joules: float) -> str:
    return f"{joules:,.0f} J" if joules < 1000 else f"{joules / 1000:,.1f} kJ"


def _distance(metres: float) -> str:
    return f"{metres:,.0f} m" if metres < 10_000 else f"{metres / 1000:,.1f} km"
