"""The parts of the space that are still to be searched. They never overlap, and with those done they cover it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from lifedsl.lang.problem import Cube, History, Site


class Part(NamedTuple):
    cube: Cube
    known: list[History]  # those found in it already
    losses: int = 0  # how often a process has died on it

    @property
    def share(self) -> float:
        return 0.5 ** len(self.cube)


def halves(part: Part, sites: Sequence[Site]) -> list[Part]:
    """Split on the first site that the cube leaves open, the live half last. A single history stays whole."""
    fixed = dict(part.cube)
    site = next((site for site in sites if site not in fixed), None)
    if site is None:
        return [part]
    return [
        Part(
            (*part.cube, (site, state)),
            [solution for solution in part.known if solution.state(site) == state],
            part.losses,
        )
        for state in (False, True)
    ]


def split(part: Part, sites: Sequence[Site], levels: int, most_known: int) -> list[Part]:
    """Halve it `levels` times, and then on until no part has more than `most_known` solutions."""
    parts = []
    pending = [(part, levels)]
    while pending:
        part, levels = pending.pop()
        pieces = halves(part, sites) if levels > 0 or len(part.known) > most_known else [part]
        if len(pieces) == 1:
            parts.append(part)
        else:
            pending += [(piece, levels - 1) for piece in reversed(pieces)]
    return parts


def outside_of(done: Iterable[Cube]) -> list[Cube]:
    """Cubes that cover exactly what the given ones do not."""
    remaining = []
    pending: list[tuple[Cube, list[dict[Site, bool]]]] = [((), [dict(cube) for cube in done])]
    while pending:
        # Each of `overlapping` is a cube that is done, less the sites that `cube` has settled its way.
        cube, overlapping = pending.pop()
        if not overlapping:
            remaining.append(cube)
        elif all(overlapping):
            site = next(iter(overlapping[0]))
            for state in (True, False):
                agreeing = [dict(rest) for rest in overlapping if rest.get(site, state) == state]
                for rest in agreeing:
                    rest.pop(site, None)
                pending.append(((*cube, (site, state)), agreeing))
    return remaining
