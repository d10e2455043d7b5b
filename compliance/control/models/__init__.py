from compliance.control.models.devices import ControlDevice, Parameter
from compliance.control.models.levels import Level
from compliance.control.models.routes import AggregateStream, Routing, StreamMember

__all__ = ["AggregateStream", "ControlDevice", "Level", "Parameter", "Routing", "StreamMember"]
