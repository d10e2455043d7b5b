"""The control and monitoring records that the system tests' own furnishing lacks."""

from compliance.control.models import Combination
from compliance.monitoring.models import ReliefDevice
from tests import plants
from tests.control import building


def furnish(tag, source):
    listed = ReliefDevice(source=source, name=f"{tag} valve", service="gas", first_day=building.START)
    plants.save(listed, release_monitor=tag)
    vent = building.vent(building.source(f"{tag} blending"), f"{tag} joined vent", option="combined")
    joined = Combination(vent=vent, continuous_vent=tag, joins="recovery", first_day=building.START)
    plants.save(joined, documentation=tag)
