"""The engine's numba kernels. They work on raw pointers; coding.native compiles and calls them."""
