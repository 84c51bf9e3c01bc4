"""The method of brackets (Gonzalez and Moll): integrand → bracket series → series → closed form → check."""

from coding.moved import redirect

# The classes that a released pickle may name, by the folder that has them now.
_MOVED = {"symbolic": "algebra functions", "method": "derivation regions rules series", "checks": "check"}
redirect(
    {
        f"{__name__}.{module}": f"{__name__}.{folder}.{module}"
        for folder, modules in _MOVED.items()
        for module in modules.split()
    }
)
