"""The revised simplex method with an explicit inverse, for a few hundred rows and a dense basis.

It minimises cost · x subject to A x = demands and x ≥ 0. Column i of A is the surplus variable of row i.
Dual pivots repair a basis that new demands or a barred column have made infeasible. Primal pivots choose the
steepest edge, as in Forrest and Goldfarb, "Steepest-edge simplex algorithms for linear programming" (1992).
The ratio test and the dual pivots' Devex rule are from Harris, "Pivot selection methods of the Devex LP
code" (1973).
"""

from slotfit.kernels.arrays import Floats, FloatTable, Ints, IntTable, UInt32s

WORK, PHASE, CHECKS, SEED = range(4)  # places in `state`
GOING, OPTIMAL, FAILED = range(3)
CHECKING, DUAL, PRIMAL, INVERTING = range(4)  # phases
COST, REDUCED, EDGE, ALONG, SHARED = range(COLUMN_FIELDS := 5)  # rows of `columns`. EDGE is 0 while unknown
DEMAND, VALUE, PRICE, REFERENCE, DIRECTION, PRODUCT, RESIDUAL, LEADING = range(ROW_FIELDS := 8)  # of `rows`
PLACE, ALLOWED = range(2)  # rows of `status`. A column outside the basis has the place -1

TOLERANCE, COST_TOLERANCE = 1e-10, 1e-7  # on values, and on reduced costs
ROUNDING = 1e-13  # a reduced cost may also be off by this part of the greatest price
STRICT_CHECKS, LOOSENING, MOST_CHECKS = 3, 4.0, 9  # each later check loosens the tolerances so many times
LEAST_PIVOT, NEGLIGIBLE = 1e-7, 1e-14
MOST_RESIDUAL = 1e-10  # as a part of the greatest demand or price. Beyond it, the inverse is made anew
CELLS_PER_WORK, ENTRIES_PER_WORK = 24, 4
_FAR = 1e100

Matrix = tuple[UInt32s, UInt32s, Floats]  # by columns: where each starts, and the entries' rows and values


def nudge(state: Ints) -> float:
    """A small random part. No step is shorter than such a part of the tolerance, so pivots do not cycle."""
    state[SEED] = (state[SEED] * 75 + 74) % 65537
    return 0.01 + int(state[SEED]) / 1e6


def tolerances(state: Ints, rows: FloatTable) -> tuple[float, float]:
    greatest, looseness = 0.0, LOOSENING ** max(state[CHECKS] - STRICT_CHECKS, 0)
    for row in range(rows.shape[1]):
        greatest = max(greatest, abs(rows[PRICE, row]))
    return looseness * TOLERANCE, looseness * (COST_TOLERANCE + ROUNDING * greatest)


def multiply(matrix: Matrix, status: IntTable, one: Floats, other: Floats, columns: FloatTable) -> int:
    """Set ALONG and SHARED to the columns' products with two vectors, or to 0 for those that cannot enter."""
    starts, places, entries = matrix
    work = 0
    for column in range(status.shape[1]):
        along = shared = 0.0
        if status[ALLOWED, column] and status[PLACE, column] < 0:
            for entry in range(starts[column], starts[column + 1]):
                along += entries[entry] * one[places[entry]]
                shared += entries[entry] * other[places[entry]]
                work += 1
        columns[ALONG, column], columns[SHARED, column] = along, shared
    return len(columns[ALONG]) + work // ENTRIES_PER_WORK


def express(matrix: Matrix, column: int, inverse: FloatTable, direction: Floats) -> float:
    """Write the column in terms of the basis. Return the squared length of its edge."""
    starts, places, entries = matrix
    edge = 1.0
    for place in range(len(inverse)):
        direction[place] = 0
    for entry in range(starts[column], starts[column + 1]):
        row, factor = places[entry], entries[entry]
        for place in range(len(inverse)):
            direction[place] += factor * inverse[place, row]
    for place in range(len(inverse)):
        edge += direction[place] * direction[place]
    return edge


def exchange(
    state: Ints, status: IntTable, basis: Ints, inverse: FloatTable, rows: FloatTable, column: int, place: int
) -> None:
    """Bring in the column just expressed. Leave its product with the old inverse, and its new line."""
    direction, product, leading = rows[DIRECTION], rows[PRODUCT], rows[LEADING]
    pivot, changed = direction[place], 1
    for cell in range(len(leading)):
        product[cell], leading[cell] = 0, inverse[place, cell] / pivot
    for other in range(len(inverse)):
        factor, line = direction[other], inverse[other]
        if abs(factor) > NEGLIGIBLE:
            changed += 1
            for cell in range(len(line)):
                product[cell] += factor * line[cell]
            for cell in range(len(line)):
                line[cell] -= factor * leading[cell]
    for cell in range(len(leading)):
        inverse[place, cell] = leading[cell]
    status[PLACE, basis[place]], status[PLACE, column], basis[place] = -1, place, column
    state[WORK] += 2 * len(inverse) + changed * len(leading) // CELLS_PER_WORK


def refine(matrix: Matrix, columns: FloatTable, basis: Ints, inverse: FloatTable, rows: FloatTable) -> float:
    """Correct the values and prices by their residuals. Return the greatest of those, as a part."""
    starts, places, entries = matrix
    residual, prices, size = rows[RESIDUAL], rows[PRICE], len(basis)
    worst, greatest_demand, greatest_price = 0.0, 1.0, 1.0
    for row in range(size):
        residual[row] = rows[DEMAND, row]
        greatest_demand = max(greatest_demand, abs(residual[row]))
        greatest_price = max(greatest_price, abs(prices[row]))
    for place in range(size):
        rows[PRODUCT, place] = columns[COST, basis[place]]
        for entry in range(starts[basis[place]], starts[basis[place] + 1]):
            rows[PRODUCT, place] -= entries[entry] * prices[places[entry]]
            residual[places[entry]] -= entries[entry] * rows[VALUE, place]
    for place in range(size):
        error, line, change = rows[PRODUCT, place], inverse[place], 0.0
        worst = max(worst, abs(error) / greatest_price, abs(residual[place]) / greatest_demand)
        for row in range(size):
            prices[row] += error * line[row]
        for row in range(size):
            change += line[row] * residual[row]
        rows[VALUE, place] += change
    return worst


def invert(
    state: Ints, matrix: Matrix, status: IntTable, basis: Ints, inverse: FloatTable, rows: FloatTable
) -> None:
    """Start from the surpluses, and bring in the basis's columns. One that depends on the others is left."""
    size, must_leave = len(basis), rows[RESIDUAL]
    for place in range(size):
        for cell in range(size):
            inverse[place, cell] = -1.0 * (cell == place)
        basis[place], rows[VALUE, place], rows[PRICE, place] = place, 0, 0
        must_leave[place], status[PLACE, place] = status[PLACE, place] < 0, place
    for column in range(size, status.shape[1]):
        if status[PLACE, column] >= 0:
            express(matrix, column, inverse, rows[DIRECTION])
            best, greatest, status[PLACE, column] = -1, LEAST_PIVOT, -1
            for place in range(size):
                if must_leave[place] * abs(rows[DIRECTION, place]) > greatest:
                    best, greatest = place, abs(rows[DIRECTION, place])
            if best >= 0:
                exchange(state, status, basis, inverse, rows, column, best)
                must_leave[best] = 0


def most_infeasible(status: IntTable, basis: Ints, rows: FloatTable, tolerance: float) -> int:
    """A place in the basis, by the Devex rule."""
    best, greatest = -1, 0.0
    for place in range(len(basis)):
        value = rows[VALUE, place]
        if value < -tolerance or (value > tolerance and not status[ALLOWED, basis[place]]):
            score = value * value / rows[REFERENCE, place]
            if score > greatest:
                best, greatest = place, score
    return best


def steepest(columns: FloatTable, tolerance: float) -> int:
    best, greatest = -1, 0.0
    for column in range(columns.shape[1]):
        reduced = min(columns[REDUCED, column] + tolerance, 0.0)
        if reduced * reduced > greatest * columns[EDGE, column]:
            best, greatest = column, reduced * reduced / columns[EDGE, column]
    return best


def ratio_test(levels: Floats, rates: Floats, tolerance: float) -> int:
    """Harris's: of the levels that run out first, within the tolerance, the one with the greatest rate."""
    longest = _FAR
    for index in range(len(rates)):
        room = max(levels[index], 0) + tolerance / 2
        if (room < longest * rates[index]) & (rates[index] > LEAST_PIVOT):
            longest = room / rates[index]
    best, greatest = -1, LEAST_PIVOT
    for index in range(len(rates)):
        if (rates[index] > greatest) & (levels[index] <= longest * rates[index]):
            best, greatest = index, rates[index]
    return best


def move(rows: FloatTable, place: int, step: float) -> None:
    values, direction = rows[VALUE], rows[DIRECTION]
    for other in range(len(values)):
        values[other] -= step * direction[other]
    values[place] = step


def pivot_dual(
    state: Ints,
    matrix: Matrix,
    columns: FloatTable,
    status: IntTable,
    basis: Ints,
    inverse: FloatTable,
    rows: FloatTable,
) -> int:
    """Return the next phase. A reduced cost below 0 counts as 0, as if its cost were raised."""
    tolerance, cost_tolerance = tolerances(state, rows)
    place = most_infeasible(status, basis, rows, tolerance)
    if place < 0:
        return CHECKING
    for cell in range(rows.shape[1]):
        rows[LEADING, cell] = inverse[place, cell] if rows[VALUE, place] > 0 else -inverse[place, cell]
    state[WORK] += multiply(matrix, status, rows[LEADING], rows[LEADING], columns)
    column = ratio_test(columns[REDUCED], columns[ALONG], cost_tolerance)
    if column < 0:
        return INVERTING
    step = max(columns[REDUCED, column], cost_tolerance * nudge(state)) / columns[ALONG, column]
    for other in range(status.shape[1]):
        columns[REDUCED, other] = max(columns[REDUCED, other], 0) - step * columns[ALONG, other]
        columns[EDGE, other] = 0
    columns[REDUCED, basis[place]] = step
    express(matrix, column, inverse, rows[DIRECTION])
    reference = rows[REFERENCE, place] / rows[DIRECTION, place] ** 2
    for other in range(len(basis)):
        rows[REFERENCE, other] = max(rows[REFERENCE, other], reference * rows[DIRECTION, other] ** 2)
    rows[REFERENCE, place] = max(reference, 1)
    move(rows, place, rows[VALUE, place] / rows[DIRECTION, place])
    exchange(state, status, basis, inverse, rows, column, place)
    return DUAL


def pivot_primal(
    state: Ints,
    matrix: Matrix,
    columns: FloatTable,
    status: IntTable,
    basis: Ints,
    inverse: FloatTable,
    rows: FloatTable,
) -> int:
    """Return the next phase. The edges' lengths follow by a recurrence."""
    tolerance, cost_tolerance = tolerances(state, rows)
    column = steepest(columns, cost_tolerance)
    if column < 0:
        return CHECKING
    direction, rates = rows[DIRECTION], rows[RESIDUAL]
    edge, reduced = express(matrix, column, inverse, direction), columns[REDUCED, column]
    for place in range(len(basis)):  # a barred column may not rise either
        rates[place] = direction[place] if status[ALLOWED, basis[place]] else abs(direction[place])
    place = ratio_test(rows[VALUE], rates, tolerance)
    if place < 0:
        return INVERTING
    pivot, left = direction[place], basis[place]
    move(rows, place, max(rows[VALUE, place], tolerance * nudge(state)) / pivot * (pivot > 0))
    exchange(state, status, basis, inverse, rows, column, place)
    state[WORK] += multiply(matrix, status, rows[LEADING], rows[PRODUCT], columns)
    for other in range(status.shape[1]):
        along, shared = columns[ALONG, other], columns[SHARED, other]
        columns[REDUCED, other] -= along * reduced
        columns[EDGE, other] = max(columns[EDGE, other] + along * (along * edge - 2 * shared), 1 + along**2)
    columns[REDUCED, column], columns[EDGE, left] = 0, edge / pivot**2
    return PRIMAL


def check(
    state: Ints,
    matrix: Matrix,
    columns: FloatTable,
    status: IntTable,
    basis: Ints,
    inverse: FloatTable,
    rows: FloatTable,
) -> int:
    """Work the solution out afresh. Return the phase that it calls for, or CHECKING if it is optimal."""
    state[CHECKS] += 1
    state[WORK] += len(basis) ** 2 // ENTRIES_PER_WORK
    refine(matrix, columns, basis, inverse, rows)
    if not refine(matrix, columns, basis, inverse, rows) <= MOST_RESIDUAL * LOOSENING ** state[CHECKS]:
        return INVERTING
    for place in range(len(basis)):
        rows[REFERENCE, place] = 1
    state[WORK] += multiply(matrix, status, rows[PRICE], rows[PRICE], columns)
    tolerance, cost_tolerance = tolerances(state, rows)
    is_feasible = most_infeasible(status, basis, rows, tolerance) < 0
    for column in range(status.shape[1]):
        if not status[ALLOWED, column] or status[PLACE, column] >= 0:
            columns[REDUCED, column] = columns[EDGE, column] = 0
            continue
        columns[REDUCED, column] = columns[COST, column] - columns[ALONG, column]
        if is_feasible and columns[EDGE, column] == 0:
            columns[EDGE, column] = express(matrix, column, inverse, rows[DIRECTION])
            state[WORK] += 2 * len(basis)
    if not is_feasible:
        return DUAL
    return PRIMAL if steepest(columns, cost_tolerance) >= 0 else CHECKING


def simplex(
    until: int,
    state: Ints,
    starts: UInt32s,
    places: UInt32s,
    entries: Floats,
    columns: FloatTable,
    status: IntTable,
    basis: Ints,
    inverse: FloatTable,
    rows: FloatTable,
) -> int:
    """Go on from the basis. Column c has the `entries[starts[c]:starts[c + 1]]`, in the rows at `places`."""
    matrix = starts, places, entries
    while state[WORK] < until:
        if state[PHASE] == DUAL:
            state[PHASE] = pivot_dual(state, matrix, columns, status, basis, inverse, rows)
        elif state[PHASE] == PRIMAL:
            state[PHASE] = pivot_primal(state, matrix, columns, status, basis, inverse, rows)
        elif state[CHECKS] >= MOST_CHECKS:
            return FAILED
        elif state[PHASE] == INVERTING:
            invert(state, matrix, status, basis, inverse, rows)
            state[PHASE] = CHECKING
        else:
            state[PHASE] = check(state, matrix, columns, status, basis, inverse, rows)
            if state[PHASE] == CHECKING:
                return OPTIMAL
    return GOING
