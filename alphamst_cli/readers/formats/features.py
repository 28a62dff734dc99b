"""From the features of a map, in any format, to a grid with a row for each wanted one."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from alphamst_cli.readers.grid import LINKS, MOST_COLUMNS, Feature, Grid, Map, Row, in_blocks
from alphamst_cli.readers.source.origin import Origin, listed, quoted, tallied
from alphamst_cli.readers.source.selectors import choose_parts

OWN_ID = "feature id"  # the last resort, since programs often fill it with a mere count


@dataclass
class FeatureList:
    """Collects a map's features, and refuses the map as soon as it has too many."""

    origin: Origin
    purpose: str
    features: list[Feature] = field(default_factory=list)
    points: int = 0
    others: int = 0

    def add(self, feature: Feature) -> None:
        feature.number = self.points + 1
        self.features.append(feature)
        self.points += len(feature.places)
        self.others += len(feature.paths) or not feature.places
        self.origin.check_point_count(self.points)
        self.origin.check_point_count(self.others, "lines and other features")

    def grid(self, selectors: Sequence[str], system: str | None = None, has_names: bool = False) -> Grid:
        """Make a row of each wanted feature's properties, in the folders that the selectors name."""
        paths = dict.fromkeys(feature.folders for feature in self.features)
        names = dict.fromkeys(folder.name for path in paths for folder in path if folder.name)
        folders, selectors = choose_parts(selectors, names, self.origin, "folder")
        chosen = {path for path in paths if {folder.name for folder in path}.issuperset(folders)}
        inside = [feature for feature in self.features if feature.folders in chosen]

        wanted = list(filter(self._is_wanted, inside))
        if not wanted:
            raise self.origin.error(self._nothing_found(inside))
        keys = list(dict.fromkeys(key for feature in wanted for key in feature.properties if key))[
            :MOST_COLUMNS
        ]

        def rows(features: Iterable[Feature]) -> Iterable[Row]:
            return (Row(each.line, [each.properties.get(key, "") for key in keys], each) for each in features)

        others = list(rows(feature for feature in inside if not self._is_wanted(feature)))
        return Grid(
            self.origin,
            lambda: in_blocks(rows(wanted)),
            wanted.__len__,
            header=Row(0, keys),
            selectors=selectors,
            system=system,
            map=Map(self.features, others, has_names),
        )

    def _is_wanted(self, feature: Feature) -> bool:
        return bool(feature.paths) if self.purpose == LINKS else feature.is_site

    def _nothing_found(self, inside: list[Feature]) -> str:
        """Say what there is instead, and in which folders the wanted features are."""
        noun = "lines" if self.purpose == LINKS else "points"
        only = tallied(part for feature in inside for part in feature.contents)
        having = filter(self._is_wanted, self.features)
        names = dict.fromkeys(feature.folders[-1].name for feature in having if feature.folders)
        elsewhere = f"; there are {noun} in {listed(map(quoted, names))}" if names else ""
        return f"found no {noun}{f', only {only}' if only else ' here'}{elsewhere}"
