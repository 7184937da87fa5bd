from random import Random

from slotfit.approximation.lpt import lpt_schedule
from slotfit.methods.fewest_moves import fewest_moves
from slotfit.model.problem import Problem, Schedule
from slotfit.model.run import Budget


def every_schedule(lengths, machines, down, horizon):
    """Each job's machine and start, in every way that ends by the horizon."""
    if not lengths:
        yield ()
        return
    for machine in range(machines):
        for start in range(horizon - lengths[0] + 1):
            ticks = {(machine, start + tick) for tick in range(lengths[0])}
            if not ticks & down:
                for rest in every_schedule(lengths[1:], machines, down | ticks, horizon):
                    yield ((machine, start), *rest)


def test_it_moves_as_few_jobs_as_exhaustive_search():
    improved = 0
    for seed in range(60):
        random = Random(seed)
        lengths = [random.randint(1, 4) for _ in range(random.randint(3, 6))]
        old = lpt_schedule(Problem.build(2, [length + (random.random() < 0.2) for length in lengths]))
        earlier = Schedule.of(lengths, [*old.machines[:-1], -1], old.starts)
        lengths[0] += random.random() < 0.3
        broken = random.randint(0, 5)
        problem, down = Problem.build(2, lengths, [(0, broken, broken + 2)]), {(0, broken), (0, broken + 1)}
        horizon = problem.volume_bound
        while not (best := list(every_schedule(lengths, 2, down, horizon))):
            horizon += 1
        homes = list(zip(earlier.machines, earlier.starts, strict=True))
        moves = {places: sum(map(tuple.__ne__, places, homes)) for places in best}
        worst = max(moves, key=moves.get)
        found = fewest_moves(problem, Schedule.of(lengths, *zip(*worst, strict=True)), earlier, Budget())
        assert moves[tuple(zip(found.machines, found.starts, strict=True))] == min(moves.values()), seed
        improved += moves[worst] > min(moves.values())
    assert improved > 40
