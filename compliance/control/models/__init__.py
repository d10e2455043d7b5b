from compliance.control.models.devices import ControlDevice, Parameter
from compliance.control.models.levels import Level
from compliance.control.models.performance import FlareGas, PerformanceTest, Run, RunFlow, RunSample, RunValue
from compliance.control.models.routes import AggregateStream, ContinuousEmission, Routing, StreamMember

__all__ = [
    "AggregateStream",
    "ContinuousEmission",
    "ControlDevice",
    "FlareGas",
    "Level",
    "Parameter",
    "PerformanceTest",
    "Routing",
    "Run",
    "RunFlow",
    "RunSample",
    "RunValue",
    "StreamMember",
]
