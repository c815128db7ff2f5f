"""Linear filters and edge detectors (chapters 3 and 12, appendix A)."""

from vislab.filters.convolution import convolve, pad
from vislab.filters.fourier import dft, idft, spectrum, transfer_function
from vislab.filters.gaussian import gaussian_kernel, smooth_gaussian
from vislab.filters.laplacian import LAPLACIAN, laplacian_of_gaussian, log_kernel, zero_crossings

__all__ = [
    "LAPLACIAN",
    "convolve",
    "dft",
    "gaussian_kernel",
    "idft",
    "laplacian_of_gaussian",
    "log_kernel",
    "pad",
    "smooth_gaussian",
    "spectrum",
    "transfer_function",
    "zero_crossings",
]
