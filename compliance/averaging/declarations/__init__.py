from compliance.averaging import checks, deadlines, devices  # noqa: F401 (receivers and providers)
from compliance.averaging.declarations import average, inspections  # noqa: F401
