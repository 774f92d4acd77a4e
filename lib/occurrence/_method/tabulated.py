from occurrence._method.numerics.tabulated import Tabulated as Tabulated  # noqa: F401  moved
