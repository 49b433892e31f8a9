"""The record of visits and edits. It only grows, so copies merge in any order."""

from collections.abc import Iterable

from uav_router.mission.edit import (
    MAX_EDITS,
    Edit,
    EditKind,
    declared_down,
    edit_key,
    flaw_in,
    goals_after,
)
from uav_router.mission.model import Mission
from uav_router.mission.work import goal_id_of
from uav_router.team.goal_set import mask_of


class Ledger:
    def __init__(self, mission: Mission) -> None:
        self._mission = mission
        self.edits: tuple[Edit, ...] = ()
        self.done = 0
        self._recount()

    @property
    def open(self) -> int:
        """The goals that are neither visited nor cancelled."""
        return self._wanted & ~self.done

    def merge(self, done: int, edits: Iterable[Edit] = ()) -> None:
        self.done |= done
        if edits and edits != self.edits:
            by_key = {edit.key: edit for edit in (*edits, *self.edits)}
            if len(by_key) > len(self.edits):
                self.edits = tuple(by_key[key] for key in sorted(by_key))
                self._recount()

    def edits_by(self, author: int) -> int:
        return sum(edit.author == author for edit in self.edits)

    def holds(self, edit: Edit, author: int) -> bool:
        """Whether the author has made this edit already.

        A pad may move back to an earlier place, so for a pad only the latest edit counts.
        """
        own = [
            other.values
            for other in self.edits
            if (other.author, other.kind) == (author, edit.kind)
        ]
        return tuple(edit.values) in (own[-1:] if edit.kind == EditKind.PAD else own)

    def objection_to(self, edit: Edit, author: int) -> str:
        """Why the edit cannot be written; empty if it can."""
        named = mask_of(n for n, goal in self.goals.items() if goal_id_of(goal) == edit.name)
        if flaw := flaw_in(edit):
            return flaw
        if self.edits_by(author) >= MAX_EDITS:
            return f"this vehicle has taken {MAX_EDITS} edits; use another"
        if edit.kind == EditKind.ADD_GOAL and named:
            return f"there is a goal {edit.name!r} already; choose another id"
        if edit.kind == EditKind.DOWN and edit.name not in (v.id for v in self._mission.vehicles):
            return f"there is no vehicle {edit.name!r}"
        if edit.kind == EditKind.CANCEL_GOAL:
            if not named:
                return f"there is no goal {edit.name!r}"
            if not self.open & named:
                return f"{edit.name!r} is already visited or cancelled"
        return ""

    def write(self, edit: Edit, author: int) -> None:
        key = edit_key(self._mission, author, self.edits_by(author))
        self.merge(0, [Edit(edit.kind, edit.name, tuple(edit.values), key, author)])

    def _recount(self) -> None:
        self.goals, cancelled = goals_after(self._mission, self.edits)
        self.down = declared_down(self._mission, self.edits)
        self.known = mask_of(self.goals)
        self._wanted = self.known & ~mask_of(cancelled)
