"""The package's own exceptions."""


class ZeroDivisor(ValueError, ZeroDivisionError):
    """Division by the zero polynomial: a bad value, which ``divmod``'s users catch as the other."""
