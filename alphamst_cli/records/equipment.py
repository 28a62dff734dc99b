"""Equipment as a record holds it: values for all sites, and the sites that differ, by kind.

Its fields follow from the attributes. Those that came after format 3 are left out unless they are in use.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, create_model, model_serializer

from alphamst_cli.problem.attributes import (
    ANGLE,
    ANTENNA_COST_BY_SITE,
    IN_FORMAT_3,
    OF_SITES,
    WITH_OPTIONS,
    Attribute,
)
from alphamst_cli.problem.equipment import RowEquipment
from alphamst_cli.problem.errors import InputError
from alphamst_cli.problem.instance import Instance, PointId
from alphamst_cli.problem.plan import check_features

_BY_KIND = [attribute for attribute in OF_SITES if not attribute.is_listed]


class _Values(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False, extra="forbid")  # an unknown limit must not be dropped

    @model_serializer(mode="wrap")
    def _without_what_is_not_in_use(self, serialize: Any) -> dict[str, Any]:
        return {key: value for key, value in serialize(self).items() if key in self.model_fields_set}

    def read(self, attributes: Iterable[Attribute]) -> dict[str, Any]:
        """Check the values that are stored, and give them by the attributes' names."""
        stored = (each for each in attributes if each.key in self.model_fields_set and not each.is_listed)
        return {each.name: each.kind.parse(getattr(self, each.key), each.name, False) for each in stored}


def _fields(attributes: Iterable[Attribute], is_for_all: bool = False) -> dict[str, Any]:
    fields = {}
    for attribute in attributes:
        kind: Any = list[PointId] if attribute.is_listed else attribute.kind.value_type
        is_optional = attribute.default is None and attribute is not ANGLE
        is_needed = not attribute.has_later_column or (attribute.name in IN_FORMAT_3 and is_for_all)
        fields[attribute.key] = (
            kind | None if is_optional else kind,
            ... if is_needed else None,
        )
    return fields


SiteKind: Any = create_model("SiteKind", __base__=_Values, **_fields(_BY_KIND), ids=(list[PointId], ...))


class _StoredEquipment(_Values):
    """A site that is in none of the kinds under `sites` has the record's `alpha`, and the values for all."""

    if TYPE_CHECKING:
        sites: list[Any]

    @classmethod
    def of(cls, equipment: RowEquipment, instance: Instance) -> Self:
        stored = {*IN_FORMAT_3, *equipment.in_use}
        for_all = set() if ANTENNA_COST_BY_SITE in stored else {"antenna_cost"}
        by_kind = [attribute for attribute in _BY_KIND if attribute.name in stored - for_all]
        kinds: dict[tuple[Any, ...], list[PointId]] = {}
        columns = (equipment.values[attribute.name].tolist() for attribute in by_kind)
        for point_id, kind in zip(instance.ids, zip(*columns, strict=True), strict=True):
            kinds.setdefault(kind, []).append(point_id)

        plain_kind = tuple(attribute.usual_value(equipment.alpha) for attribute in by_kind)
        at_alpha = [kind for kind in kinds if kind[by_kind.index(ANGLE)] == equipment.alpha]
        usual = max(at_alpha, key=lambda kind: len(kinds[kind]), default=plain_kind)
        kinds.pop(usual, None)

        def fields_of(kind: tuple[Any, ...]) -> dict[str, Any]:
            return {each.key: each.kind.plain(value) for each, value in zip(by_kind, kind, strict=True)}

        common = {"antenna_cost": equipment.antenna_cost} | fields_of(usual)
        del common[ANGLE.key]
        for attribute in WITH_OPTIONS:
            values = equipment.values[attribute.name]
            if attribute.name in stored and attribute.is_listed:
                common[attribute.key] = [instance.ids[row] for row in np.flatnonzero(values)]
            elif attribute.name in stored and not attribute.is_per_site:
                common[attribute.key] = attribute.kind.plain(values)
        return cls(**common, sites=[SiteKind(**fields_of(kind), ids=ids) for kind, ids in kinds.items()])

    @property
    def is_of_format_3(self) -> bool:
        of_kinds = {key for kind in self.sites for key in kind.model_fields_set}
        keys = of_kinds | self.model_fields_set
        return "antenna_cost" not in of_kinds and not any(
            a.is_of_plans and a.key in keys for a in WITH_OPTIONS
        )

    def in_rows(self, instance: Instance, alpha: float) -> RowEquipment:
        row_of = {point_id: row for row, point_id in enumerate(instance.ids)}

        def rows(ids: list[PointId]) -> list[int]:
            if len(set(ids)) < len(ids):
                raise InputError("the equipment lists a point twice")
            try:
                return [row_of[point_id] for point_id in ids]
            except KeyError as error:
                raise InputError(f"the equipment names the unknown point {error.args[0]!r}") from None

        rows([point_id for kind in self.sites for point_id in kind.ids])
        equipment = RowEquipment.uniform(instance.n, alpha, self.read(WITH_OPTIONS))
        own = {attribute.name: equipment.values[attribute.name].copy() for attribute in OF_SITES}
        for attribute in OF_SITES:
            if attribute.is_listed:
                own[attribute.name][rows(getattr(self, attribute.key) or [])] = True
        for kind in self.sites:
            for name, value in kind.read(_BY_KIND).items():
                own[name][rows(kind.ids)] = value

        equipment = equipment.with_values(**own)
        check_features(equipment)
        return equipment


if TYPE_CHECKING:
    StoredEquipment = _StoredEquipment
else:
    StoredEquipment = create_model(
        "StoredEquipment",
        __base__=_StoredEquipment,
        **_fields(WITH_OPTIONS, is_for_all=True),
        sites=(list[SiteKind], ...),
    )
