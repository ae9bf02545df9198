"""The errors and warnings that users see."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause."""


class CascWarning(UserWarning):
    """Input that is legal but probably not what was meant."""
