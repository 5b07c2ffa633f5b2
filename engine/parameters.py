"""Every hand-set number of the board and the planner, with its reason.

A price in loads is that share of a typical load's margin, so it suits any currency.
"""

# What the simulator and the rehearsal charge by the hour, where the yard names no price.
WAITING_COST_PER_HOUR = 60
OVERTIME_COST_PER_HOUR = 90

# An overdue truck is expected after this share of its round trip, or half its delay if that is
# more: the longer it has been, the likelier that something is wrong.
STILL_TO_GO = 0.07
# Overdue by this long, and by a whole round trip, a truck is not counted on until heard from.
SILENCE_MINUTES = 180
# A departure that no truck can take for this long is dropped: the next re-plan will do better.
PATIENCE_MINUTES = 60
# Late trucks push no published trip out of the crane unless their backlog is longer than this.
# A turn that the crane stands idle for never comes back.
SHORT_BACKLOG_MINUTES = 45
# The longest queue that a priced plan may hold. It keeps the program small.
LONGEST_QUEUE_MINUTES = 180

# In loads: a departure that is moved or has to wait for a truck, and moving one whose driver has
# been told, which takes a call. They also keep the search from chasing its sampled days' luck.
MOVE_PRICE = 0.04
CALL_PRICE = 0.15
# The share of that price for a departure that stays, but goes to another team's truck.
HAND_OVER_SHARE = 0.5
# In loads: each load missing from a minimum, beyond what fetching it would lose.
SHORTFALL_PRICE = 2.0
# In loads: each hour past a driver's legal limits. It is far dearer than overtime.
OVER_HOURS_PRICE = 2.0

# Enough days to tell a gain of a twentieth of a load from luck.
SAMPLED_DAYS = 128
# Small changes to try for each departure, on a new board and on one that stands.
NEW_BOARD_TRIALS = 80
REPLAN_TRIALS = 20
# The most trips to play in improving one board, which bounds the time that a large yard takes.
MOST_TRIPS_PLAYED = 12_000_000
# The odds are of one board, but later re-plans add and drop trips. That widens the range of loads
# by this, times the yard's spread, times the root of the departures that are left.
REPLAN_DRIFT = 0.7
# Where hours tie each trip to one driver, a board left alone loses several of them. Re-plans win
# back about this share.
REPLANS_RECOVER = 0.5
# Work to spend on improving the network's first dive. A unit is about a thirtieth of a second.
NEW_BOARD_EFFORT = 10
PROPOSAL_EFFORT = 1
