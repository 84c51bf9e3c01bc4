"""Rewrite generated files: `python -m radcorr._derive.regenerate [NAME ...]`. A test finds stale ones."""

import sys
from collections.abc import Callable
from typing import Any

from radcorr._core.generated import FOLDER, generated_text
from radcorr._derive.helicity.amplitudes import helicity_amplitudes
from radcorr._derive.helicity.proton import elastic_amplitudes
from radcorr._derive.photons.coefficients import photon_coefficients
from radcorr._derive.proton import proton_coefficients
from radcorr._derive.radiative import radiative_beam_terms, radiative_terms
from radcorr._derive.radiative_photons import radiative_photon_terms
from radcorr._derive.synakh.derivation import derived_coefficients
from radcorr._integrals.fits import fitted_coefficients

GENERATORS: dict[str, Callable[[], dict[str, Any]]] = {
    "fits": fitted_coefficients,
    "helicity": helicity_amplitudes,
    "helicity_proton": elastic_amplitudes,
    "photons": photon_coefficients,
    "proton": proton_coefficients,
    "radiative": radiative_terms,
    "radiative_beams": radiative_beam_terms,
    "radiative_photons": radiative_photon_terms,
    "templates": derived_coefficients,
}

if __name__ == "__main__":
    for name in sys.argv[1:] or GENERATORS:
        (FOLDER / f"{name}.json").write_text(generated_text(GENERATORS[name]()), encoding="utf-8")
        print(f"wrote {name}.json")
