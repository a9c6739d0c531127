"""What the figures of a closure rest on, and what a reader should know."""

from collections.abc import Iterator, Sequence

from railcap.compressor.analysis import SPARSE_BELOW_PER_HOUR
from railcap.compressor.contingency import thinning
from railcap.railway.scenarios.closing import has_crossover
from railcap.railway.scenarios.names import Way, count
from railcap_contracts.capacity import Assumption, SectionFigure
from railcap_contracts.clock import HOUR_S
from railcap_contracts.closure import ClosureFindings, ClosureQuestion
from railcap_contracts.study import Study


def assumed_crossovers(study: Study, whole: Way) -> Iterator[Assumption]:
    network, links = whole.network, study.links.iloc[whole.links]
    if guessed := int((links["tracks"].isna() | links["assumed"].str.contains(r"\btracks\b")).sum()):
        text = f"The number of tracks before the closure is not given, but assumed ({count(guessed, 'link')})"
        yield Assumption(table="links", column="tracks", count=guessed, text=text)
    crossover, unstated = has_crossover(study, network), study.points["crossover"].isna().to_numpy()
    if guessed := int(unstated[whole.points].sum()):
        text = f"Stations and junctions have crossovers, and halts have none ({count(guessed, 'point')})"
        yield Assumption(table="points", column="crossover", count=guessed, text=text)
    for point in (whole.points[0], whole.points[-1]):
        if not crossover[point] and network.tracks[whole.links].max() > 1:
            text = (
                f"Trains can change track at {network.names[point]}, where the line ends or its tracks change"
            )
            yield Assumption(table="points", column="crossover", count=1, text=text)


def assumed_by_method(
    found: ClosureFindings, question: ClosureQuestion, shared: bool
) -> Iterator[Assumption]:
    ends = {found.points[0], found.points[-1]}
    partial = sum({train.from_, train.to} != ends for train in found.trains)
    texts = {
        "Trains keep their times, stops and signals on the other track, and cross over at speed": shared,
        "The period's trains repeat, and wait outside the stretch; the stations at its ends, turn-rounds "
        "and the rest of the network are not checked": shared,
        f"Trains that start or end on the stretch take no track there ({count(partial, 'train')})": shared
        and partial,
        f"The proposal holds no train for more than {question.max_wait_s} s, if any order can": shared
        and question.max_wait_s == ClosureQuestion.model_fields["max_wait_s"].default,
        "The wanted headway is the busier direction's mean": found.crossovers and not question.headway_s,
        "For the crossover spacing, running time grows evenly with distance": found.crossovers,
        f"The limit of {found.limit_pct:g} % is the highest below the rules' worst level": found.tracks_left
        and not question.limit_pct,
        thinning.RULE: found.tracks_left and any(working.cancelled for working in found.workings),
    }
    yield from (
        Assumption(table="method", column="closure", count=1, text=t) for t, on in texts.items() if on
    )


def notes(
    found: ClosureFindings, question: ClosureQuestion, whole: Way, compressed: Sequence[SectionFigure]
) -> Iterator[str]:
    proposal = next(working for working in found.workings if working.proposed)
    if len(found.points) < len(whole.points):
        yield f"The tracks vary along {whole}. This is its narrowest part; examine the rest on its own."
    if not found.tracks_left:
        yield "No track is left: every train must turn short, be diverted or be cancelled."
    elif 0 < len(found.trains) * HOUR_S < SPARSE_BELOW_PER_HOUR * found.window_s:
        yield "With under five trains an hour this period says little; try a longer window."
    if (proposal.reduced_longest_wait_s or 0) > question.max_wait_s:
        yield f"No order keeps every wait within {question.max_wait_s} s; the proposal comes nearest."
    if conflicts := sum(figure.conflicts for figure in compressed):
        yield f"The planned times give {count(conflicts, 'conflict')} there, so trains must be retimed."
    if not all(figure.order_kept for figure in compressed):
        yield "The planned order is impossible on the tracks left, so the figures may be too low."
