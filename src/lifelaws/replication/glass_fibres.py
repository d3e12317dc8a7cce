"""The strengths of glass fibres, which several papers use in a variant."""

from lifelaws.replication.paper import KnownData

GLASS = KnownData("glass_fibres", 63, 94.93)
GLASS_VARIANT = KnownData("glass_fibres_as_printed", 63, 94.88)
ALTERED = "Two glass values are not their source's: 1.32 for 1.36, and 1.81 for 1.82."
