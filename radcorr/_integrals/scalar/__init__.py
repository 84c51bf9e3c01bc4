"""The scalar one-loop integrals A0, B0, C0 and D0, for any real masses and invariants."""
