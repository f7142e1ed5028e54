"""The package's own exception and warning. Bad input is a plain ValueError."""


class FitError(RuntimeError):
    """The input was accepted, and the fit, a sample or a contagion then failed. The message says what to try."""


class ReweaveWarning(UserWarning):
    """The result may be wrong or mean little. The message says why, and what to do about it."""


class BlockMeasured(Exception):
    """Ends a worker's part of a call. Its argument is the block of samples that it was assigned."""
