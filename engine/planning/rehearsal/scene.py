"""A day in the middle of its play. It is all made beforehand, so playing asks for no memory."""

from typing import Any, NamedTuple

import numpy as np

from haulboard.engine.planning.network.program import Floats, Ints
from haulboard.engine.planning.rehearsal.sampling import TRUCK, Days
from haulboard.engine.planning.rehearsal.stage import Records, Stage, record

# A board is an array of these, in order of time. One that is moved keeps its luck.
DEPARTURE = record("slot route team luck quota")
# `head` and `tail` bound the events to come. Departures before `due` have come due, and those
# before `first_open` are past taking. `visitor` is the next to come.
PROGRESS = record(
    "day head tail spares due first_open visitor loads late",
    "crane_free costs earned earned_today minutes_over",
)


class Scene(NamedTuple):
    """`progress` holds one record."""

    progress: Records
    trucks: Records
    # The events to come, soonest first: when, and to which truck.
    times: Floats
    whose: Ints
    # The trucks that have nothing to do, and which departures are taken.
    spare: Ints
    taken: Any
    loader_free: Floats
    # By quota: the loads and the tonnes sent for.
    hauled: Floats
    # The room that the board takes on paper, laid out as the stage's is.
    used: Ints


def new_scene(stage: Stage, days: Days) -> Scene:
    fleet, departures = days.trucks.shape[1], days.luck.shape[1]
    events = 2 * (fleet + departures)
    return Scene(
        np.zeros(1, PROGRESS).view(np.recarray),
        np.zeros(fleet, TRUCK).view(np.recarray),
        np.zeros(events),
        np.zeros(events, np.intp),
        np.zeros(fleet, np.intp),
        np.zeros(departures, bool),
        np.zeros(len(stage.routes)),
        np.zeros((len(stage.quotas), 2)),
        np.zeros_like(stage.room),
    )
