"""One sampled day of a board. numba compiles these functions as they stand.

The rules are those of `board/turns.py`, first back first out, but in real minutes.
"""

from math import inf

from haulboard.engine.board.fitting import has_wood
from haulboard.engine.planning.rehearsal import drivers
from haulboard.engine.planning.rehearsal.sampling import AT_GATE, IS_SPARE, NO_TEAM, Days
from haulboard.engine.planning.rehearsal.scene import Scene
from haulboard.engine.planning.rehearsal.stage import Records, Stage
from haulboard.engine.rules.stations import next_turn


def play(stage: Stage, days: Days, scene: Scene, board: Records, day: int) -> float:
    """The day's score: what the board's trips earn, less queues, overtime and the prices."""
    terms, progress = stage.terms, scene.progress[0]
    _begin(stage, days, scene, len(board), day)
    while progress.head < progress.tail or progress.due < len(board):
        next_free = inf
        if progress.head < progress.tail:
            next_free = scene.times[progress.head] + terms.turnaround
        if (
            progress.due < len(board)
            and (board[progress.due].slot + 0.5) * terms.slot_minutes < next_free
        ):
            number, row = _stand_in(stage, scene, board, progress.due), progress.due
            progress.due += 1
        else:
            number, row = scene.whose[progress.head], -1
            progress.head += 1
            if _take_step(stage, days, scene, number):
                row = _take_turn(stage, scene, board, number)
        if number >= 0 and row >= 0:
            _send(stage, days, scene, board[row], number)
            scene.taken[row] = True
    missing = 0.0
    for index in range(len(stage.quotas)):
        loads = stage.quotas[index].least_loads - scene.hauled[index, 0]
        tonnes = stage.quotas[index].least_tonnes - scene.hauled[index, 1]
        missing += max(0.0, loads, tonnes / terms.heaviest)
    prices = terms.shortfall * missing + terms.lateness * progress.late
    prices += terms.over_hours * progress.minutes_over
    return float(progress.earned - progress.costs - prices)


def _begin(stage: Stage, days: Days, scene: Scene, departures: int, day: int) -> None:
    progress = scene.progress[0]
    progress.day, progress.crane_free = day, stage.terms.crane_free
    progress.head = progress.tail = progress.spares = progress.due = 0
    progress.first_open = progress.visitor = progress.loads = progress.late = 0
    progress.costs = progress.earned = progress.earned_today = progress.minutes_over = 0.0
    for row in range(departures):
        scene.taken[row] = False
    for route in range(len(stage.routes)):
        scene.loader_free[route] = -inf
    for quota in range(len(stage.quotas)):
        scene.hauled[quota, 0] = scene.hauled[quota, 1] = 0.0
    for number in range(len(scene.trucks)):
        scene.trucks[number] = days.trucks[day, number]
        if scene.trucks[number].step == IS_SPARE:
            scene.spare[progress.spares] = number
            progress.spares += 1
        else:
            _schedule(scene, number)


def _schedule(scene: Scene, number: int) -> None:
    """Most events are later than those that are waiting, so look for its place from the end."""
    progress, minute = scene.progress[0], scene.trucks[number].minute
    head, index = progress.head, progress.tail
    progress.tail += 1
    while index > head and scene.times[index - 1] > minute:
        scene.times[index], scene.whose[index] = scene.times[index - 1], scene.whose[index - 1]
        index -= 1
    scene.times[index], scene.whose[index] = minute, number


def _take_step(stage: Stage, days: Days, scene: Scene, number: int) -> bool:
    """Whether the truck is then ready for a departure. One at a closed station never is."""
    terms, progress, truck = stage.terms, scene.progress[0], scene.trucks[number]
    now, route = truck.minute, truck.step
    if route >= 0:
        ready = max(now, scene.loader_free[route])
        begins, minutes = next_turn(stage.hours, stage.routes[route].hours, ready)
        if begins < inf:
            scene.loader_free[route] = begins + minutes * truck.pace
            progress.costs += terms.waiting * (begins - now)
            truck.stood += begins - now
            truck.step, truck.minute = AT_GATE, max(terms.now, begins + truck.to_gate)
            _schedule(scene, number)
        return False
    if truck.step == AT_GATE:
        while days.visitors[progress.day, progress.visitor] < now:
            ready = max(days.visitors[progress.day, progress.visitor], progress.crane_free)
            begins, minutes = next_turn(stage.hours, 0, ready)
            progress.crane_free = begins + minutes
            progress.visitor += 1
        begins, minutes = next_turn(stage.hours, 0, max(now, progress.crane_free))
        if begins == inf:
            return False
        progress.crane_free, truck.free = begins + minutes, begins + terms.turnaround
        over = max(0.0, now - truck.overtime_from)
        if truck.team != NO_TEAM and stage.teams[truck.team].is_bound:
            progress.minutes_over += drivers.end_trip(stage.teams[truck.team], truck, now)
        progress.costs += terms.waiting * (begins - now) + terms.overtime * over
    return bool(truck.team != NO_TEAM)


def _take_turn(stage: Stage, scene: Scene, board: Records, number: int) -> int:
    """The first departure that a truck may take: its team's, or any that is overdue. Or -1."""
    terms, progress, truck = stage.terms, scene.progress[0], scene.trucks[number]
    too_old = truck.minute / terms.slot_minutes - terms.patience_slots - 1
    while progress.first_open < len(board) and (
        scene.taken[progress.first_open] or board[progress.first_open].slot < too_old
    ):
        progress.first_open += 1
    overdue = 0 if stage.teams[truck.team].is_alone else progress.due
    for row in range(progress.first_open, len(board)):
        is_open = not scene.taken[row] and (board[row].team == truck.team or row < overdue)
        if is_open and _may_take(stage, scene, board[row], truck):
            return row
    scene.spare[progress.spares] = number
    progress.spares += 1
    return -1


def _stand_in(stage: Stage, scene: Scene, board: Records, row: int) -> int:
    """The spare truck for a departure that has come due: its team's first. Or -1."""
    progress = scene.progress[0]
    spares = 0 if scene.taken[row] else progress.spares
    for attempt in range(2 * spares):
        place = attempt if attempt < spares else attempt - spares
        number = scene.spare[place]
        is_own = scene.trucks[number].team == board[row].team
        if is_own == (attempt < spares) and _may_take(
            stage, scene, board[row], scene.trucks[number]
        ):
            for index in range(place, spares - 1):
                scene.spare[index] = scene.spare[index + 1]
            progress.spares -= 1
            return int(number)
    return -1


def _may_take(stage: Stage, scene: Scene, departure: Records, truck: Records) -> bool:
    """If so, the truck's record is left saying when it leaves, and on what legs."""
    terms, team, route = stage.terms, stage.teams[truck.team], stage.routes[departure.route]
    truck.left = max(departure.slot * terms.slot_minutes, truck.free)
    truck.drove, truck.rest = route.out, 0.0
    if team.is_bound:
        if drivers.begins_day(team, truck, truck.left):
            truck.drove = stage.errands[truck.team, departure.route].from_home
        home_by = stage.deadlines[truck.team, departure.slot].home_by
        truck.left, truck.rest = drivers.legal_start(
            terms, team, truck, route, truck.drove, truck.left, home_by
        )
    last = min(departure.slot + terms.patience_slots, stage.room.shape[1] - 1)
    if truck.left / terms.slot_minutes + 0.5 >= last + 1:
        return False
    slot = int(truck.left / terms.slot_minutes + 0.5)
    is_late = slot > departure.slot
    if (is_late or truck.team != departure.team) and not stage.is_open[
        truck.team, departure.route, slot
    ]:
        return False
    if is_late and not terms.may_queue:
        loading, lifting, crane = slot + route.to_loader, slot + route.to_gate, len(stage.routes)
        if scene.used[departure.route, loading] >= stage.room[departure.route, loading]:
            return False
        if scene.used[crane, lifting] >= stage.room[crane, lifting]:
            return False
    quota = stage.quotas[departure.quota]
    loads = quota.most_loads - scene.hauled[departure.quota, 0]
    return has_wood(loads, quota.most_tonnes - scene.hauled[departure.quota, 1], team.payload)


def _send(stage: Stage, days: Days, scene: Scene, departure: Records, number: int) -> None:
    progress, truck, route = scene.progress[0], scene.trucks[number], stage.routes[departure.route]
    margin = stage.errands[truck.team, departure.route].margin
    scene.hauled[departure.quota, 0] += 1
    scene.hauled[departure.quota, 1] += stage.teams[truck.team].payload
    progress.earned += margin
    if departure.quota < len(stage.routes):
        progress.earned_today += margin
        progress.loads += 1
    day, luck = progress.day, departure.luck
    truck.drove *= days.luck[day, luck, 0]
    truck.pace = days.luck[day, luck, 1]
    truck.stood = route.loading * truck.pace
    truck.to_gate = route.stands * truck.pace + truck.rest + route.home * days.luck[day, luck, 2]
    slot = int(truck.left / stage.terms.slot_minutes + 0.5)
    if slot > departure.slot:
        progress.late += 1
    truck.overtime_from = stage.deadlines[truck.team, slot].overtime_from
    truck.step, truck.minute = departure.route, truck.left + truck.drove
    _schedule(scene, number)


# `play` is called as it is. The rest are folded into it.
STEPS = (
    _begin,
    _schedule,
    _take_step,
    _take_turn,
    _stand_in,
    _may_take,
    _send,
    next_turn,
    has_wood,
)
