"""Each attribute of the sites' equipment, declared once.

The option, the table's heading, the config's key, the record's field, the digest, the reordering and the
summary all follow from the declaration. `docs/architecture.md` says what else a new attribute needs.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from enum import Enum, auto
from os import PathLike
from typing import TYPE_CHECKING, Any, TypeAlias

from alphamst_cli.problem.kinds import Angle, Count, Kind, Length, Mark, Switch

if TYPE_CHECKING:
    from pandas import DataFrame

Sites: TypeAlias = "Mapping[int | str, Mapping[str, object]] | str | PathLike[str] | DataFrame"

MOST_ANTENNAS = 1000

# Records of format 3 hold just these, and their digest has them in this order. Later ones must not join them.
IN_FORMAT_3 = ("antenna_cost", "per_group", "angle", "antennas", "max_links", "gateway")


class Scope(Enum):
    RUN = auto()  # one value holds for the whole network
    SITE = auto()  # the option gives each site's value, unless the equipment table has another
    TABLE = auto()  # only the table gives a site another value than the default


@dataclass(frozen=True)
class Attribute:
    kind: Kind
    scope: Scope
    words: str  # for the summary; `{span}` is the values off the default, and `{where}` their sites
    without: str  # what a report says of a run that has the default
    help: str = ""  # of the option
    metavar: str | None = None
    nouns: Mapping[Any, str] = field(default_factory=dict, hash=False)  # for sites that have just this value
    headings: tuple[str, ...] = ()  # of its column, beside its name
    shown_with: str = ""  # another attribute, beside which the summary gives even this one's default
    name: str = ""  # by default its key
    key: str = ""  # in `Equipment`, configs and records; the declaration's place gives it
    default: Any = None  # as a caller would give it

    @property
    def option(self) -> str:
        return f"--{self.name.replace('_', '-')}"

    @property
    def is_per_site(self) -> bool:
        return self.scope != Scope.RUN

    @property
    def is_listed(self) -> bool:
        """Tell whether it is given as a list of ids."""
        return isinstance(self.kind, Mark)

    def usual_value(self, alpha: float) -> Any:
        """Return the value that a site has in the plain problem at this angle."""
        if self is ANGLE:
            return float(alpha)
        return False if self.is_listed else self.kind.parse(self.default, self.name, on_earth=False)


def declare(default: Any, kind: Kind, scope: Scope, **details: Any) -> Any:
    """Make a field of `Equipment` an attribute."""
    return field(default=default, metadata={"attribute": Attribute(kind, scope, default=default, **details)})


@dataclass(frozen=True, kw_only=True)
class Equipment:
    """What the sites have. The default is the plain problem: one antenna each, and one tree.

    A network's cost is the length of its links, plus `antenna_cost` for each antenna after a site's first.

    Args:
        antennas: A site may have up to so many antennas.
        antenna_cost: A length, in the points' unit, or text such as "800m" or "5km" on the Earth.
        max_links: A site has at most so many links. One with 1 is a client. By default there is no limit.
        gateways: Ids of sites. The network is then a forest with one gateway in each tree.
        per_group: Each group of sites that the rules cut off from every gateway gets a tree of its own.
        sites: Values for single sites, in place of the above and of `alpha`: the path of a table or a data
            frame with the columns id, angle, antennas, max_links and gateway, or a mapping such as
            {"Mill": {"angle": 60, "antennas": 3, "gateway": True}}. A bare angle is in degrees.
        columns: The columns of that table, where it has other headings, as in "angle=HPBW,gateway=" or
            {"angle": "HPBW", "gateway": ""}. An empty name leaves the value to the arguments above.
    """

    antennas: int = declare(
        1,
        Count(most=MOST_ANTENNAS),
        Scope.SITE,
        metavar="K",
        help="A site may have up to K antennas.",
        words="up to {span} antennas{where}",
        without="1 antenna",
    )
    antenna_cost: float | str = declare(
        0,
        Length(),
        Scope.RUN,
        metavar="LENGTH",
        help="Each antenna after a site's first costs as much as this length.",
        words="{span} for each extra antenna",
        without="no antenna cost",
        shown_with="antennas",
    )
    max_links: int | None = declare(
        None,
        Count(),
        Scope.SITE,
        metavar="D",
        help="A site has at most D links; one with 1 is a client.",
        words="at most {span} links{where}",
        without="no limit on links",
        nouns={1: "client"},
    )
    gateways: Iterable[int | str] = declare(
        (),
        Mark(),
        Scope.SITE,
        name="gateway",
        metavar="ID",
        help="The root of a tree of its own. May be repeated.",
        words="",
        without="no gateway",
        nouns={True: "gateway"},
    )
    per_group: bool = declare(
        False,
        Switch(),
        Scope.RUN,
        help="A tree for each group that the rules cut off from every gateway.",
        words="a tree for each group",
        without="no tree for each group",
    )
    sites: "Sites | None" = None
    columns: str | Mapping[str, str] | None = None

    def __post_init__(self) -> None:
        for key, value in vars(self).items():
            if isinstance(value, Iterator):  # it would be empty for a second run
                object.__setattr__(self, key, list(value))


# The run's own angle is its default, so `Equipment` has no field for it.
ANGLE = Attribute(
    Angle(),
    Scope.TABLE,
    name="angle",
    key="angle",
    words="angles of {span}{where}",
    without="one angle at every site",
    headings=("beamwidth",),
)

ATTRIBUTES: tuple[Attribute, ...] = (
    ANGLE,
    *(
        replace(declared, key=each.name, name=declared.name or each.name)
        for each in fields(Equipment)
        if (declared := each.metadata.get("attribute"))
    ),
)
BY_NAME = {attribute.name: attribute for attribute in ATTRIBUTES}
OF_SITES = tuple(attribute for attribute in ATTRIBUTES if attribute.is_per_site)
WITH_OPTIONS = tuple(attribute for attribute in ATTRIBUTES if attribute.scope != Scope.TABLE)
