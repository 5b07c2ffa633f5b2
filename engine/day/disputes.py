"""What counts when a ticket and the dispatcher say different things of one load.

The scale's weight, product and mill count, and so does the landing that was typed. What the other
side said is kept as the load's dispute. That is the same whichever of them spoke first.
"""

from dataclasses import dataclass, replace
from operator import attrgetter
from typing import Any

from haulboard.engine.model.units import Unit

# A typed weight is often a round figure.
_SAME_TONNES = 0.5


@dataclass(frozen=True, slots=True)
class Account:
    """What is said of a load. None is for what is not said."""

    landing: str | None = None
    tonnes: float | None = None
    product: str | None = None
    empty: bool = False
    mill: str | None = None


NOTHING = Account()


@dataclass(frozen=True, slots=True)
class Accounts:
    """What counts for a load, and what is said against that."""

    counted: Account
    disputed: Account = NOTHING
    # Nobody typed a departure, so the landing is only the ticket's.
    is_landing_assumed: bool = False

    def hearing(self, scale: Account, *, before: Account, typed: Account = NOTHING) -> "Accounts":
        """`before` is what the scale had said. A point on which nobody says more stays settled."""
        accounts = self
        if scale.tonnes != before.tonnes or typed.tonnes is not None or typed.empty:
            accounts = accounts._weighed(scale, before, typed)
        if scale.product != before.product or typed.product:
            accounts = accounts._named("product", scale, before, typed)
        if scale.mill != before.mill or typed.mill:
            accounts = accounts._named("mill", scale, before, typed)
        if scale.landing != before.landing or typed.landing:
            accounts = accounts._traced(scale, before, typed)
        return accounts

    def _weighed(self, scale: Account, before: Account, typed: Account) -> "Accounts":
        if typed.tonnes is None and not typed.empty:
            typed = self.disputed
        if typed.tonnes is None and not typed.empty:
            was_typed = self.counted.empty or self.counted.tonnes != before.tonnes
            typed = self.counted if was_typed else NOTHING
        counted, disputed = scale, NOTHING
        if scale.tonnes is None:
            counted = typed
        elif typed.empty or abs((typed.tonnes or scale.tonnes) - scale.tonnes) > _SAME_TONNES:
            disputed = typed
        return replace(
            self,
            counted=replace(self.counted, tonnes=counted.tonnes, empty=counted.empty),
            disputed=replace(self.disputed, tonnes=disputed.tonnes, empty=disputed.empty),
        )

    def _named(self, point: str, scale: Account, before: Account, typed: Account) -> "Accounts":
        """For the product or the mill."""
        name_in = attrgetter(point)
        said = name_in(typed) or name_in(self.disputed)
        if said is None and name_in(self.counted) != name_in(before):
            said = name_in(self.counted)
        name = name_in(scale) or said
        against: Any = None if said == name else said
        return replace(
            self,
            counted=replace(self.counted, **{point: name}),
            disputed=replace(self.disputed, **{point: against}),
        )

    def _traced(self, scale: Account, before: Account, typed: Account) -> "Accounts":
        landing = typed.landing or self.counted.landing
        if self.is_landing_assumed and not typed.landing and landing == before.landing:
            landing = scale.landing or landing
        return replace(
            self,
            counted=replace(self.counted, landing=landing),
            disputed=replace(
                self.disputed, landing=None if scale.landing == landing else scale.landing
            ),
        )

    def as_ticketed(self) -> "Accounts":
        landing = self.disputed.landing or self.counted.landing
        return Accounts(replace(self.counted, landing=landing))

    def as_typed(self) -> "Accounts":
        counted, typed = self.counted, self.disputed
        if typed.empty or typed.tonnes is not None:
            counted = replace(counted, tonnes=typed.tonnes, empty=typed.empty)
        product, mill = typed.product or counted.product, typed.mill or counted.mill
        return Accounts(replace(counted, product=product, mill=mill))

    def in_words(self, weight: Unit) -> str:
        """As in: the scale says Creek and 31.5 t, but Ridge and 28 t were typed."""
        counted, disputed, pairs = self.counted, self.disputed, []
        if disputed.landing:
            pairs.append((disputed.landing, counted.landing))
        if disputed.empty or disputed.tonnes is not None:
            typed = "empty" if disputed.empty else weight.text(disputed.tonnes or 0)
            pairs.append((weight.text(counted.tonnes or 0), typed))
        if disputed.product:
            pairs.append((str(counted.product), disputed.product))
        if disputed.mill:
            pairs.append((str(counted.mill), disputed.mill))
        scale, desk = (" and ".join(map(str, side)) for side in zip(*pairs, strict=True))
        return f"the scale says {scale}, but {desk} {'were' if pairs[1:] else 'was'} typed"
