from compliance.control.models.devices import ControlDevice
from compliance.control.models.levels import Level
from compliance.control.models.parameters import Parameter
from compliance.control.models.performance import FlareGas, PerformanceTest, Run, RunFlow, RunSample, RunValue
from compliance.control.models.routes import (
    AggregateStream,
    Combination,
    ContinuousEmission,
    Routing,
    StreamMember,
    VentRouting,
)
from compliance.control.models.statements import BatchRoutingStatement, SanRoutingStatement
