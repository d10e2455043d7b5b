from compliance.permits.models.limits import PermitLimit
from compliance.permits.models.permits import Condition, Permit
from compliance.permits.models.potential import Capacity, OzoneArea

__all__ = ["Capacity", "Condition", "OzoneArea", "Permit", "PermitLimit"]
