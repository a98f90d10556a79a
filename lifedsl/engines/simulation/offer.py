"""Which of the two ways to simulate suits a spec."""

from lifedsl.engines.interface import Offer, Refusal, Request
from lifedsl.engines.simulation.bitsliced.offer import offer_of_slices


def consider(request: Request) -> Offer | Refusal:
    problem = request.problem
    if problem.world.rule.has_dying and not (problem.is_long_reaction or problem.choices or request.names_engine):
        return Refusal("there are too many starts to try", problem.lines.get("rule"))
    if problem.choices or problem.too_large or problem.world.rule.has_dying:
        return _plain(_on_bitboards(request))
    sliced = offer_of_slices(request)
    if not problem.is_long_reaction or isinstance(runs := _on_bitboards(request), Refusal):
        return _plain(sliced)
    if isinstance(sliced, Refusal):
        return runs[0]
    return sliced[0] if sliced[1] <= runs[1] else runs[0]._replace(in_cubes=sliced[0].attempts[0])


def _on_bitboards(request: Request) -> tuple[Offer, float] | Refusal:
    from lifedsl.engines.simulation.bitboards.offer import offer_of_bitboards

    return offer_of_bitboards(request)


def _plain(answer: tuple[Offer, float] | Refusal) -> Offer | Refusal:
    return answer if isinstance(answer, Refusal) else answer[0]
