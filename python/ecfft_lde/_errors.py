"""Exceptions that the native module raises."""


class ZeroDivisor(ValueError, ZeroDivisionError):
    """Division by the zero polynomial: a bad value, which ``divmod``'s users catch as the other."""
