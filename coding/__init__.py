"""The codeword engine. It knows no process; users reach it through `radcorr`."""
