import math
import random

import pytest

from coding.errors import InputError
from radcorr._rational.fractions.propagators import Propagators
from radcorr._rational.functions import Field
from radcorr.dirac import dot, symbols, vectors

k, p = vectors("k p")
m, M, s = symbols("m M s")
VARIABLES = [dot(k, k), dot(k, p)]
FORMS = [
    dot(k, k),
    dot(k, k) + 2 * dot(k, p),
    dot(k, k) - 2 * dot(k, p),
    (dot(k, k) - M**2 + m * s + s**2) / (s - 4),
    dot(k, k) / 3 + s * dot(k, p) - m**2 + M,
    -2 * dot(k, k),
]


@pytest.mark.parametrize("seed", range(8))
def test_a_product_keeps_its_value_and_ends_independent(seed):
    draw, whole = random.Random(seed), Field([*VARIABLES, m, M, s])
    powers = [draw.choice([-1, 0, 1, 1, 1, 2]) for _ in FORMS]
    terms = Propagators(FORMS, VARIABLES, Field([m, M, s])).split(powers)

    def product(powers):
        return math.prod(whole(form) ** -n for form, n in zip(FORMS, powers, strict=True))

    assert sum(whole(value.expression()) * product(key) for key, value in terms.items()) == product(powers)
    assert all(sum(map(bool, key)) <= 2 and not key[-1] for key in terms)


@pytest.mark.parametrize("form", [dot(k, k) ** 2, 1 / (dot(k, k) + 1), m, dot(p, p) + dot(k, k)])
def test_other_forms_are_refused(form):
    with pytest.raises(InputError, match=r"not linear|no function"):
        Propagators([form], VARIABLES, Field([m]))
