"""`radcorr.load`."""

import os
from typing import TYPE_CHECKING

from coding.errors import InputError
from radcorr._saved.files import read_saved
from radcorr._saved.saved_result import SavedResult

if TYPE_CHECKING:
    from radcorr._xsec.result import CrossSection


def load(path: str | os.PathLike[str]) -> "CrossSection | SavedResult":
    """Read back what any command or `save` wrote, in any version of its format. Nothing in it is run.

    Parameters
    ----------
    path : str or path
        A JSON, CSV, NPZ, HepMC or LHE file, gzipped or not, or what `--json` printed. It is read whole.

    Returns
    -------
    CrossSection or SavedResult
        A cross section comes back as it was, with its histograms and `plot` but without `events`; only JSON
        keeps its covariance. Any other result comes as its record and its columns.

    Raises
    ------
    InputError
        If the file is none of radcorr's, or is damaged.

    Examples
    --------
    >>> import pathlib, tempfile, radcorr
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "pairs.json")
    ...     radcorr.cross_section("annihilation", sqrt_s=1).save(path)
    ...     print(f"{radcorr.load(path).born_nb:.2f}")
    86.79
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be the name of a file, not {path!r:.60}")
    try:
        record, columns = read_saved(path)
        if not record["format"].startswith("radcorr-"):
            raise ValueError
        if record["format"] != "radcorr-xsec":
            return SavedResult(record, columns)
        from radcorr._saved.cross_sections import as_cross_section
        from radcorr._xsec.output import FORMAT_VERSIONS

        if record["format_version"] > FORMAT_VERSIONS["xsec"]:
            raise InputError(f"{path} is from radcorr {record['version']}, whose format is newer; upgrade")
        return as_cross_section(record, columns)
    except Exception as error:  # each reader has its own for each kind of damage
        if isinstance(error, InputError | MemoryError) or getattr(error, "errno", None):
            raise
        raise InputError(f"{path} is no result that radcorr saved, or is damaged") from None
