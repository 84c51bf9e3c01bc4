"""The product of two Levi-Civita tensors: ε(a, b, c, d) ε(e, f, g, h) = -det of the scalar products."""

from coding.kernels.children import begin, parity, put, put_pair, take
from coding.kernels.spaces import is_four_dimensional
from coding.kernels.words import EPSILON, FIRST_INDEX, TRACE_EPSILON, field_of, kind_of
from coding.native.pointers import Pointer, at


def contract_epsilons(
    children: Pointer, words: Pointer, dimensions: Pointer, kind: int, work: Pointer
) -> bool:
    """Contract the two tensors of this kind that share the most indices; False if nothing changes."""
    first, second, most, count = -1, -1, -1, 0
    while words[count]:
        if kind_of(words[count]) == kind:
            if first < 0:
                first = count
            for other in range(count):
                if kind_of(words[other]) == kind:
                    shared = _unshared_slots(words[other], words[count], dimensions, work)[0]
                    if shared > most:
                        first, second, most = other, count, shared
        count += 1
    if second < 0:
        if first < 0 or kind == EPSILON:
            return False
        word = take(words, count + 1, first)
        begin(children, 1, words)
        put(children, word - ((TRACE_EPSILON - EPSILON) << 60))
        return True
    right = take(words, count + 1, second)
    shared, weight = _unshared_slots(take(words, count, first), right, dimensions, work)
    size, columns, permutations = 4 - shared, at(work, 8), 1
    for k in range(1, 5):
        weight *= k if k <= shared else 1
        permutations *= k if k <= size else 1
    for permutation in range(permutations):
        for k in range(size):
            columns[k] = work[4 + k]
        weight_at, digits = children[0] + 1, permutation
        begin(children, -weight, words)
        for k in range(size):
            column, digits = digits % (size - k), digits // (size - k)
            put_pair(children, work[k], take(columns, size - k, column))
            children[weight_at] *= parity(column)
    return True


def _unshared_slots(left: int, right: int, dimensions: Pointer, work: Pointer) -> tuple[int, int]:
    """Leave the unsummed slots at work[0] and work[4]; return the number of summed ones, and a sign."""
    for k in range(4):
        work[k], work[4 + k] = field_of(left, k), field_of(right, k)
    size, sign = 4, 1
    if not is_four_dimensional(dimensions, work, 8):
        return 0, 1
    for k in range(4):
        i = 3 - k
        if work[i] >= FIRST_INDEX:
            for j in range(size):
                if work[4 + j] == work[i]:
                    take(work, size, i)
                    take(at(work, 4), size, j)
                    size, sign = size - 1, sign * parity(i + j)
                    break
    return 4 - size, sign
