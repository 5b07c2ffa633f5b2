"""Drivers: who they are, when they drive, and the limits on their hours."""

from dataclasses import dataclass

from haulboard.engine.model.hours import Shift


@dataclass(frozen=True, kw_only=True)
class Duty:
    """The limits on a driver's day, with the preset's filled in. None is no limit."""

    preset: str | None = None
    max_driving_hours: float | None = None
    max_work_hours: float | None = None
    max_span_hours: float | None = None
    rest_hours: float | None = None
    break_minutes: float | None = None
    break_after_driving_hours: float | None = None
    break_after_work_hours: float | None = None
    max_week_hours: float | None = None


_PRESETS = (
    Duty(
        preset="eu",
        max_driving_hours=9,
        max_span_hours=13,
        rest_hours=11,
        break_minutes=45,
        break_after_driving_hours=4.5,
        break_after_work_hours=6,
    ),
    Duty(
        preset="us",
        max_driving_hours=11,
        max_span_hours=14,
        rest_hours=10,
        break_minutes=30,
        break_after_driving_hours=8,
    ),
    Duty(preset="us-short-haul", max_driving_hours=11, max_span_hours=14, rest_hours=10),
    Duty(
        preset="canada", max_driving_hours=13, max_work_hours=14, max_span_hours=16, rest_hours=10
    ),
    Duty(
        preset="nz",
        max_work_hours=13,
        max_span_hours=14,
        rest_hours=10,
        break_minutes=30,
        break_after_work_hours=5.5,
    ),
)
DUTY_PRESETS = {str(duty.preset): duty for duty in _PRESETS}


@dataclass(frozen=True, kw_only=True)
class Driver:
    """Who drives a truck, and how to reach them."""

    truck: str
    name: str | None = None
    phone: str | None = None
    notify: str | None = None
    shift: Shift | None = None
