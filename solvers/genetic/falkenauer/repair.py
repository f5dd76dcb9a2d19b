"""Repair by first fit, which places each piece that is still free and opens stocks for them."""

from ...kernels.jit import Ints, Words, kernel_without_allocation
from ...kernels.rng import below, uniform
from ...packing.first_fit import NO_BIN, fit, open_bin, reset
from .arrays import END, Child, PiecePool, PricedStocks


@kernel_without_allocation
def shuffle_pool(pool: PiecePool, longest: int, rng: Words) -> None:
    """Put the pieces up to size ``longest`` in random order. The rest will be packed first."""
    for place in range(1, pool.filled[0] + 1):
        if pool.size[place] > longest:
            break
        other = 1 + below(rng, place)
        pool.piece[place], pool.piece[other] = pool.piece[other], pool.piece[place]
        pool.size[place], pool.size[other] = pool.size[other], pool.size[place]


@kernel_without_allocation
def first_fit(
    stocks: PricedStocks, child: Child, pool: PiecePool, noise: float, tree: Ints, rng: Words
) -> None:
    """Empty the pool from its end, which unshuffled is first-fit decreasing."""
    if pool.filled[0] == 0:
        return
    reset(tree, child.groups[0] + pool.filled[0])
    for group in range(child.groups[0]):
        open_bin(tree, stocks.capacity[child.stock[group]] - child.load[group])
    for place in range(pool.filled[0], 0, -1):
        piece, size = pool.piece[place], pool.size[place]
        group = fit(tree, size)
        if group == NO_BIN:
            stock = _open_stock(stocks, child.supply, size, noise, rng)
            group = open_bin(tree, stocks.capacity[stock] - size)
            child.head[group], child.load[group], child.stock[group] = END, 0, stock
            child.groups[0] += 1
        child.link[piece], child.head[group] = child.head[group], piece
        child.load[group] += size
    pool.filled[0] = 0


@kernel_without_allocation
def _open_stock(stocks: PricedStocks, supply: Ints, size: int, noise: float, rng: Words) -> int:
    """Take the stock with the lowest rate, each raised by a random share of up to ``noise``."""
    overdraft = len(supply) - 1
    best, lowest = overdraft, 0.0
    for stock in range(overdraft):
        if supply[stock] > 0 and stocks.capacity[stock] >= size:
            rate = stocks.rate[stock] * (1 + noise * uniform(rng))
            if best == overdraft or rate <= lowest:
                best, lowest = stock, rate
    supply[best] -= 1
    return best
