import numpy as np

from radcorr._io.number_text import counts, joined, lines, reals, words


def text_of(field):
    return lines(field, "\n").tobytes().replace(b"\0", b"").decode()


def test_reals_are_read_back_to_their_last_bits():
    rng = np.random.default_rng(1)
    tens = np.array([float(f"1e{power}") for power in range(-270, 270)])
    edges = [tens * factor for factor in (1, 1 - 2e-16, 1 + 3e-16, 1 - 2.3e-12, 1 - 3e-12)]
    values = np.hstack([rng.normal(size=20_000) * 10 ** rng.uniform(-30, 30, 20_000), *edges, 0.0, -0.0])
    found = np.array([float(word) for word in text_of(reals(values)).split()])
    np.testing.assert_allclose(found, values, rtol=4e-16, atol=0)
    assert text_of(reals(np.array([0.0, -1.5, 1e-300]))) == " 0\n -1.5000000000000000e+00\n 0\n"


def test_counts_have_no_leading_zeros():
    values = [0, 1, 9, 10, 9999, 10_000, 2 * 10**9, 10**12 - 1]
    assert text_of(counts(np.array(values))).split() == list(map(str, values))


def test_each_heading_gets_its_items():
    headings = lines("a long heading ", counts(np.array([1, 20, 3])), "\n")
    items = words(["x\n", "yy\n"], np.array([0, 1, 1]))
    expected = b"a long heading 1\nx\nyy\na long heading 20\na long heading 3\nyy\n"
    assert joined(headings, items, np.array([2, 0, 1])) == expected
