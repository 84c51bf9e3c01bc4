"""The codeword engine. It knows no process; users reach it through `radcorr`."""

from coding.moved import redirect

redirect(dict.fromkeys(("coding.expression", "coding.factors", "coding.slots"), "coding.algebra"))
