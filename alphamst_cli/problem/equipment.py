"""The equipment as solvers see it: each attribute's value, by row number of the points."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from alphamst_cli.arrays import BoolArray, FloatArray, IntArray
from alphamst_cli.problem.attributes import ANGLE, ATTRIBUTES, IN_FORMAT_3, Attribute, Equipment
from alphamst_cli.problem.instance import Instance, PointId
from alphamst_cli.text import counted


@dataclass(frozen=True, eq=False)
class RowEquipment:
    """`values` has each attribute by its name: an array if it is per site, and else one value."""

    values: Mapping[str, Any]
    alpha: float  # the run's angle, which is the sites' default

    @classmethod
    def uniform(cls, n: int, alpha: float, given: Mapping[str, Any] | None = None) -> "RowEquipment":
        """Give all n sites these values, and the defaults of the other attributes."""
        values = {}
        for attribute in ATTRIBUTES:
            value = (given or {}).get(attribute.name, attribute.usual_value(alpha))
            dtype = np.int64 if attribute.kind.value_type is int else attribute.kind.value_type
            values[attribute.name] = np.full(n, value, dtype) if attribute.is_per_site else value
        return cls(values, alpha)

    def with_values(self, **values: Any) -> "RowEquipment":
        return replace(self, values={**self.values, **values})

    @property
    def angles(self) -> FloatArray:
        return self.values["angle"]

    @property
    def antennas(self) -> IntArray:
        """The most that each site may have."""
        return self.values["antennas"]

    @property
    def max_links(self) -> IntArray:
        """Each site's limit on its links, or `NO_LIMIT`."""
        return self.values["max_links"]

    @property
    def is_gateway(self) -> BoolArray:
        return self.values["gateway"]

    @property
    def antenna_cost(self) -> float:
        return self.values["antenna_cost"]

    @property
    def per_group(self) -> bool:
        return self.values["per_group"]

    @property
    def gateways(self) -> IntArray:
        return np.flatnonzero(self.is_gateway)

    @property
    def useful_antennas(self) -> IntArray:
        """No site needs more antennas than it has links, or than fill the circle."""
        filling = np.ceil(2 * np.pi / np.maximum(self.angles, 1e-6)).astype(np.int64)
        most_links = np.minimum(self.max_links, max(len(self.angles) - 1, 1))
        return np.minimum(self.antennas, np.minimum(filling, most_links))

    def is_unusual(self, attribute: Attribute) -> BoolArray:
        """Tell for each of the attribute's values whether it is off the default."""
        return np.atleast_1d(self.values[attribute.name] != attribute.usual_value(self.alpha))

    @property
    def in_use(self) -> list[str]:
        """The names of the attributes that are off their default somewhere. The plain problem has none."""
        return [attribute.name for attribute in ATTRIBUTES if self.is_unusual(attribute).any()]

    @property
    def beyond_format_3(self) -> list[str]:
        return [name for name in self.in_use if name not in IN_FORMAT_3]

    @property
    def digest(self) -> str:
        """The SHA-256 of the values as little-endian doubles.

        An attribute that came after format 3 follows with its name, and only if it is in use. So a new
        attribute changes no stored hash.
        """
        digest = hashlib.sha256()
        for name in (*IN_FORMAT_3, *sorted(self.beyond_format_3)):
            digest.update(b"" if name in IN_FORMAT_3 else name.encode())
            digest.update(np.asarray(self.values[name], "<f8").tobytes())
        return digest.hexdigest()

    def reordered(self, order: IntArray) -> "RowEquipment":
        """Return the same equipment for `points[order]`."""
        return self.with_values(**{a.name: self.values[a.name][order] for a in ATTRIBUTES if a.is_per_site})

    def scaled(self, factor: float) -> "RowEquipment":
        """Return the same equipment for `points * factor`."""
        return self.with_values(
            **{a.name: self.values[a.name] * factor for a in ATTRIBUTES if a.kind.is_length}
        )

    def describe(self, instance: Instance) -> str:
        """Put it in words, as in `up to 4 antennas, 500 m for each extra antenna, 2 gateways`."""
        return ", ".join(filter(None, (self.phrase(attribute, instance) for attribute in ATTRIBUTES)))

    def phrase(self, attribute: Attribute, instance: Instance) -> str:
        """Put one attribute in words. They are empty if there is nothing to say."""
        values = np.atleast_1d(self.values[attribute.name])
        is_told = self.is_unusual(attribute) | (attribute.shown_with in self.in_use)
        counts = {noun: int((values == value).sum()) for value, noun in attribute.nouns.items()}
        nouns = [counted(count, noun) for noun, count in counts.items() if count]

        is_told &= ~np.isin(values, list(attribute.nouns))
        if not is_told.any():
            return ", ".join(nouns)
        ends = sorted({values[is_told].min().item(), values[is_told].max().item()})
        span = " to ".join(attribute.kind.spell(end, instance.geography is not None) for end in ends)
        where = "" if is_told.all() else f" at {counted(int(is_told.sum()), 'site')}"
        return ", ".join([attribute.words.format(span=span, where=where), *nouns])

    def by_id(self, instance: Instance) -> Equipment:
        """Return it as a caller would give it: the commonest values for all, and `sites` for the others."""
        common: dict[str, Any] = {}
        sites: dict[PointId, dict[str, object]] = {}
        for attribute in ATTRIBUTES:
            values = np.atleast_1d(self.values[attribute.name])
            plain = attribute.kind.plain
            if attribute.is_listed:
                common[attribute.key] = [instance.ids[row] for row in np.flatnonzero(values)]
            elif attribute is ANGLE:
                for row in np.flatnonzero(self.is_unusual(attribute)):
                    sites.setdefault(instance.ids[row], {})[attribute.name] = f"{plain(values[row])!r}rad"
            else:
                # One site cannot be given None, since that is an empty value.
                usual = values.max() if plain(values.max()) is None else _commonest(values)
                common[attribute.key] = plain(usual)
                for row in np.flatnonzero(values != usual):
                    sites.setdefault(instance.ids[row], {})[attribute.name] = plain(values[row])
        return Equipment(**common, sites=sites or None)


def _commonest(values: np.ndarray) -> Any:
    distinct, counts = np.unique(values, return_counts=True)
    return distinct[counts.argmax()]
