"""The arithmetic part: kinematics and standard functions, each written once for float64 and mpmath."""
