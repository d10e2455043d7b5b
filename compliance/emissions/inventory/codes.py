"""The codes by which inventories say how a figure was found."""

from compliance.emissions.lines import Method

METHOD_CODES = {
    Method.MONITOR: ("1", "1"),
    Method.CALCULATION: ("2", "2"),
    Method.BALANCE: ("3", "3"),
    Method.TEST: ("4", "24"),
    Method.OUTLET_TEST: ("4", "4"),
    Method.MANUFACTURER: ("7", "7"),
    Method.EPA_FACTOR: ("8", "28"),
    Method.SITE_FACTOR: ("10", "30"),
}
"""Those of EPA's Emissions Inventory System: without a control efficiency applied, and with one."""

TRI_BASIS_CODES = {
    Method.MONITOR: "M1",
    Method.TEST: "M2",
    Method.OUTLET_TEST: "M2",
    Method.BALANCE: "C",
    Method.EPA_FACTOR: "E1",
    Method.MANUFACTURER: "E1",
    Method.SITE_FACTOR: "E2",
    Method.CALCULATION: "O",
}
"""Form R's basis of estimate, 40 CFR 372.85(b)(14)(i)."""


def method_code(method: Method, *, is_reduced: bool) -> str:
    """
    >>> method_code(Method.EPA_FACTOR, is_reduced=True)
    '28'
    """
    return METHOD_CODES[method][is_reduced]
