"""`python -m radcorr` is the `radcorr` command."""

import sys

from radcorr._cli.main import main

if __name__ == "__main__":
    sys.exit(main())
