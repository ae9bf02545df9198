"""The errors and warnings that users see."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause.

    Example:
        >>> import casc_widgets as casc
        >>> try:
        ...     casc.generate(workers=-1)
        ... except casc.InputError as error:
        ...     print(str(error).split()[0])
        workers
    """


class CascWarning(UserWarning):
    """Something that you should know, such as input that is allowed but is probably not what was meant.

    Example:
        >>> import warnings
        >>> import casc_widgets as casc
        >>> with warnings.catch_warnings(action="error", category=casc.CascWarning):
        ...     scenario = casc.load("wedding")  # any warning about the files would now be an error
    """
