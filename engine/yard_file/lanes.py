"""Where wood can go, by the yard file alone."""

from collections.abc import Collection, Iterator

from haulboard.engine.model.roads import Lane
from haulboard.engine.model.yard import Landing, Yard

# Pairs of a landing and a product.
Piles = Collection[tuple[str, str | None]]


def products_listed(yard: Yard, landing: Landing, piles: Piles = ()) -> list[str | None]:
    """What it has or cuts, or is said to have in `piles`. With no stock it may give any."""
    stock, name = landing.stock, landing.name
    return [
        product
        for product in yard.product_names or (None,)
        if stock is None
        or stock.of(product)
        or landing.produces.of(product)
        or (name, product) in piles
    ]


def lanes_listed(yard: Yard, piles: Piles = ()) -> Iterator[Lane]:
    """Every way by road from a landing's wood to a mill that takes it."""
    for landing in yard.landings:
        products = products_listed(yard, landing, piles)
        for mill in yard.mill_names:
            if yard.roads.to_mill(landing.name, mill).is_known:
                taken = (each for each in products if (mill, each) in yard.orders)
                yield from (Lane(landing.name, mill, product) for product in taken)
