"""Any text as a process or a Feynman rule gives a result or one line of error."""

from hypothesis import example, given, settings
from hypothesis import strategies as st

from radcorr import InputError, diagrams
from radcorr.models import QED, Particle, Vertex

FUZZ = settings(derandomize=True, deadline=None, max_examples=150)
NAMES = st.sampled_from(["e-", "e+", "mu-", "gamma", "γ", "g", "Z", "e", ">", "->", "+", "2", ",", " ", " "])
ATOMS = st.sampled_from(
    [
        "I",
        "g",
        "0",
        "2",
        "p1",
        "mu3",
        "c1",
        "p1.p2",
        "p1(mu3)",
        "gamma(mu3)",
        "gamma(p1)",
        "gamma5",
        "metric(mu3,mu3)",
    ]
)
CALLS = st.sampled_from(["gamma", "metric", "p1", "T", "f", "sqrt", "-"])
RULES = st.recursive(
    ATOMS,
    lambda rule: (
        st.builds("({}){}({})".format, rule, st.sampled_from("+-*/^."), rule)
        | st.builds("{}({})".format, CALLS, st.lists(rule, max_size=3).map(",".join))
    ),
    max_leaves=5,
)


@FUZZ
@given(st.lists(NAMES, max_size=8).map("".join) | st.text(max_size=12))
@example("e- e+ > gamma gamma")
def test_any_text_as_a_process(text):
    try:
        assert len({diagram.edges for diagram in diagrams(text)}) == len(diagrams(text))
    except InputError as error:
        assert len(str(error).splitlines()) == 1


@FUZZ
@given(RULES | RULES.map("gamma(mu3)*({})".format) | st.text(max_size=12))
@example("I*g*gamma(mu3)")
def test_any_text_as_a_rule(rule):
    try:
        model = QED.extended("dark", [Particle("X", "vector", "M")], [Vertex("e+ e- X", rule)])
        assert "mu3" not in str(diagrams("X > e- e+", model=model).squared())
    except InputError as error:
        assert len(str(error).splitlines()) == 1
