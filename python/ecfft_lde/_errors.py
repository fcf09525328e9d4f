"""The package's own exceptions."""


class ZeroDivisor(ValueError, ZeroDivisionError):
    """Division by zero: a bad value, which ``divmod``'s users catch as the other."""
