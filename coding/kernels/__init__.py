"""The engine's numba kernels. They work on raw pointers; coding.native.pointers compiles and calls them."""
