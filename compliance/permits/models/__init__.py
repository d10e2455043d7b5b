from compliance.permits.models.permits import Condition, Permit

__all__ = ["Condition", "Permit"]
