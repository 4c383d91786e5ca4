# Library: genetic, tabu and Hooke-Jeeves searches.
#
#     load("searches.star", "genetic", "tabu", "hooke_jeeves")
#     search(line(15), 30, tabu, max_evaluations=5000)
#
# They are models for your own. Each works until problem.done(), and evaluates
# only allocations of all the slots that lie within the bounds.

def room(problem, buffers, source, target):
    """Return the most slots that can move from one buffer to another."""
    if source == target:
        return 0
    return min(buffers[source] - problem.lower[source], problem.upper[target] - buffers[target])

def moved(buffers, source, target, slots):
    """Return a copy of buffers with slots moved."""
    result = list(buffers)
    result[source] -= slots
    result[target] += slots
    return result

def random_move(problem, buffers):
    """Return (source, target) for a move of one slot that the bounds allow."""
    last = len(buffers) - 1
    while True:  # search never calls a method that has a single allocation
        source, target = problem.rng.randint(0, last), problem.rng.randint(0, last)
        if room(problem, buffers, source, target) > 0:
            return source, target

def shaken(problem, buffers, moves):
    """Return buffers after some random moves, which are larger out of large buffers."""
    for i in range(moves):
        source, target = random_move(problem, buffers)
        most = max(room(problem, buffers, source, target) // 4, 1)
        buffers = moved(buffers, source, target, problem.rng.randint(1, most))
    return buffers

def crossed(problem, mother, father):
    """Return a child with the start of one parent and the end of the other.

    It is repaired to the right total by moving buffers towards the other parent,
    so it stays within the bounds.
    """
    cut = problem.rng.randint(1, len(mother) - 1)
    child, other = mother[:cut] + father[cut:], father[:cut] + mother[cut:]
    excess = sum(child) - problem.slots
    order = list(range(len(child)))
    problem.rng.shuffle(order)
    for i in order:
        step = child[i] - other[i]
        if step * excess > 0:
            step = min(step, excess) if excess > 0 else max(step, excess)
            child[i] -= step
            excess -= step
    return child

def genetic(problem, population=30, mutation=0.7):
    """A steady-state genetic algorithm with tournaments of two."""
    members = []
    while len(members) < population and not problem.done():
        buffers = shaken(problem, problem.start, len(members))
        members.append((problem.evaluate(buffers), buffers))

    def parent():
        return max(problem.rng.choice(members), problem.rng.choice(members))[1]

    while not problem.done():
        child = crossed(problem, parent(), parent())
        if problem.rng.random() < mutation:
            child = shaken(problem, child, 1)
        member, worst = (problem.evaluate(child), child), min(members)
        if member > worst and member not in members:
            members[members.index(worst)] = member

def tabu(problem, tenure=4, neighbours=40):
    """Tabu search: take the best of some moves, even downhill, and do not undo it soon."""
    current = problem.start
    best = problem.evaluate(current)
    may_give, may_take = {}, {}  # by buffer, the turn from which it may
    turn = 0
    while not problem.done():
        turn += 1
        options = []
        for i in range(neighbours):
            if problem.done():
                return
            source, target = random_move(problem, current)
            most = max(room(problem, current, source, target) // 4, 1)
            buffers = moved(current, source, target, problem.rng.randint(1, most))
            value = problem.evaluate(buffers)
            allowed = may_give.get(source, 0) <= turn and may_take.get(target, 0) <= turn
            if allowed or value > best:
                options.append((value, buffers, source, target))
        if options:
            value, current, source, target = max(options)
            best = max(best, value)
            may_take[source] = turn + problem.rng.randint(1, tenure)
            may_give[target] = may_take[source]

def explore(problem, buffers, value, step):
    """Try moving step slots between each pair of buffers, keeping what helps."""
    for distance in range(1, len(buffers)):
        for first in range(len(buffers) - distance):
            for source, target in [(first, first + distance), (first + distance, first)]:
                if problem.done():
                    return buffers, value
                if room(problem, buffers, source, target) >= step:
                    trial = moved(buffers, source, target, step)
                    trial_value = problem.evaluate(trial)
                    if trial_value > value:
                        buffers, value = trial, trial_value
                        break
    return buffers, value

def hooke_jeeves(problem):
    """Pattern search: explore, leap on in the direction that helped, halve the step.

    At a local optimum it starts again from a shaken copy of the best.
    """
    base = problem.start
    best = (problem.evaluate(base), base)
    while not problem.done():
        value = problem.evaluate(base)
        step = max(problem.slots // len(base) // 2, 1)
        while step >= 1 and not problem.done():
            found, found_value = explore(problem, base, value, step)
            if found_value <= value:
                step //= 2
                continue
            leap = [2 * new - old for new, old in zip(found, base)]
            base, value = found, found_value
            inside = all([low <= x and x <= high for low, x, high in zip(problem.lower, leap, problem.upper)])
            if inside and not problem.done():
                leap_value = problem.evaluate(leap)
                if leap_value > value:
                    base, value = leap, leap_value
        best = max(best, (value, base))
        base = shaken(problem, best[1], 3)
