"""Every tunable number of the mixture's search, with its reason.

Kernels get them as arguments, since Numba's cache would not notice a change here.
``benchmarks/ablation.py`` measures what each rule contributes.
"""

# Louvain

# A pass that adds less modularity ends local moving. With ten times as much, seeds agree less.
MIN_MODULARITY_GAIN = 0.0002
# The most passes of local moving, which bounds the time on data that converges slowly.
MAX_PASSES = 8
# Hyperedges up to this size are expanded into pairs, which are several times as quick to visit.
# That takes at most so many entries for each incidence.
ALWAYS_EXPANDED_SIZE = 8
# Where the nodes are so few that all their pairs fit in the same room, hyperedges up to this size
# are expanded. No larger one ever is, since the time for that is quadratic in its size.
MAX_EXPANDED_SIZE = 100
# A hyperedge that is not expanded counts its members only in so many communities, the largest.
# Counting all would make a pass quadratic in its size.
MAX_COUNTED_COMMUNITIES = 8

# Cross-validation

# Each run holds out one fold. With more, too few hyperedges are held out to judge small data.
N_FOLDS = 8
# The log-likelihood ratio that beats chance. Random data reaches it about once in 1,000 times.
SIGNIFICANT_LOG_RATIO = 6.0
# Runs on small data are cheap and differ most. So we make as many as fit in these numbers of
# incidences, at each resolution that is tried and for the consensus.
SCALE_BUDGET, CONSENSUS_BUDGET = 300_000, 1_000_000
# More runs than this no longer raise the agreement between seeds.
MAX_RUNS = 32
# Past so many incidences one run is precise enough for the scale, and three can outvote a bad one.
LARGE_DATA, MIN_CONSENSUS_RUNS = 100_000, 3
# The shares of the runs in which two nodes must be together. One half is best on noisy data, but
# can fix a wrong merger that the last run cannot undo. Large data tries only the first, for speed.
CONSENSUS_THRESHOLDS = (0.5, 0.65, 0.8)
# The share by which another start must raise the modularity to be preferred. Smaller gains come
# from fitting noise with tiny communities.
CLEARLY_BETTER = 0.005

# The scale

# Resolutions whose held-out score is within this share of the best form the top of the curve.
NEAR_BEST = 0.9
# The quantile of the top that is chosen. It is above the middle, because prediction hardly suffers
# when two close communities are merged, so the top reaches too far to the coarse side.
SCALE_QUANTILE = 0.75
# Resolutions are tried at this factor apart, and each end of the top is then bisected twice.
SCALE_STEP, N_BISECTIONS = 4, 2
# Below this, only connected components stay apart, and their score is the same down to 0.
MIN_RESOLUTION = 1 / 4
# Below resolution 1, the score is divided by the growth of the largest community to this power. On
# sparse data two giants can predict slightly better than dozens of groups, and tell far less.
GIANT_PENALTY = 0.25
# Fine communities beat chance at a coarse scale too. So if nothing has by here, we stop.
MAX_RESOLUTION_WITHOUT_STRUCTURE = 16

# Overlap

# The noise and stray rates from which EM starts.
FIRST_RATE = 0.2
# EM stops when a round adds less than this to the description gain, as a share of it.
MIN_RELATIVE_GAIN = 0.002
MAX_ROUNDS = 40
# A smaller gain counts as this one there, since any change is a large share of a gain near 0.
SMALL_GAIN = 0.2
# The range of the prior chance of one more membership. At 0, no overlap could ever begin.
FURTHER_MEMBERSHIP_RANGE = (0.05, 0.5)
# A hyperedge keeps its responsibilities for so many communities. The rest are negligible.
N_RESPONSIBILITIES = 6
# The most communities of one node, which bounds the time that a hub takes.
MAX_MEMBERSHIPS = 8
# Added to both sides when ``min_share`` compares votes, since few votes split unevenly by chance.
PSEUDO_VOTES = 4.0
# How much of the mean vote in a node's first community is discounted from its own votes.
MEAN_VOTE_DISCOUNT = 1.0

# A given number of communities

# A group with a smaller share of a mean community's nodes does not count towards the number.
MIN_SIZE_SHARE = 0.02
