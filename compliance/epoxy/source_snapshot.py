"""What a demonstration keeps besides its figures, so that reports describe the source as it then was."""

from datetime import date
from typing import Any

from pydantic import BaseModel, SerializerFunctionWrapHandler, model_serializer

from calculations.epoxy.standards import Age, Option, Resin


class TestSnapshot(BaseModel):
    id: int
    name: str
    type: str
    completed_on: date
    methods: str
    conditions: str


class EpisodeTiming(BaseModel):
    """When an episode vents, in minutes from the start of a batch. None where that is not on record."""

    recipe: int
    name: str
    starts_after: float | None
    minutes: float | None
    vessel: int | None = None
    operation: int | None = None
    """Where the batch starts and where it vents, for a recipe that has a train."""

    @model_serializer(mode="wrap")
    def _without_a_train(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """A stored demonstration's digest covers this, and those of one vessel must keep theirs."""
        unsaid = ("vessel", "operation") if self.vessel is None else ()
        return {name: value for name, value in dump(self).items() if name not in unsaid}


class PointSnapshot(BaseModel):
    id: int
    name: str
    type: str
    kind: str
    """The type in words."""
    is_vent: bool
    description: str
    location: str
    device_id: int | None
    control: str
    efficiency_percent: float | None
    documentation: str
    chlorinated: bool
    dioxin_exemption: str
    tests: list[TestSnapshot]
    """The tests that its figures rest on."""
    venting: list[EpisodeTiming]


class SourceSnapshot(BaseModel):
    resin: Resin
    age: Age
    option: Option
    amended_on: date
    amended_reference: str
    production_basis: str
    subpart_h_program: str
    heat_exchange_program: str
    points: list[PointSnapshot]
