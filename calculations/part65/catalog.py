from calculations.jjj import mass_per_product
from calculations.part65 import control, determination, group_status
from calculations.trace import Calculation

CALCULATIONS: dict[str, Calculation] = {
    "part65.group_status": group_status.group_status,
    "part65.determination": determination.determination,
    "part65.reduction": control.reduction,
    "part65.scrubber_after": control.scrubber_after,
    "part65.scrubber_before": control.scrubber_before,
    "jjj.mass_per_product": mass_per_product.mass_per_product,
}
