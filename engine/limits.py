"""How much haulboard takes on. Past these it refuses at once rather than run out of memory."""

MOST_LANDINGS = 1_000
MOST_TRUCKS = 3_000
MOST_PRODUCTS = 50
MOST_MILLS = 50
MOST_ORDERS = 1_000
MOST_RATES = 5_000
# In one rate.
MOST_BANDS = 200
MOST_HOMES = 3_000
MOST_DRIVERS = 6_000
MOST_DRIVERS_A_TRUCK = 6
# In all the tables of minutes_to, and again in those of km_to.
MOST_ROADS = 30_000
MOST_HOLIDAYS = 1_000
# In one list of hours, of the crane's windows or of visitors.
MOST_SPANS = 1_440
MOST_SLOTS_A_DAY = 720
# Kinds of truck × landings × slots: the departures that the planner chooses among.
MOST_CHOICES = 200_000
MOST_CHOICES_BY_HOME = 1_000_000
# Kinds of truck × mills × lanes: the trips that the planner works out the minutes and cost of.
MOST_ROUTES = 4_000_000
MOST_YARD_FILE_BYTES = 2_000_000
MOST_REPORT_FILE_BYTES = 20_000_000
LONGEST_NAME = 80
LONGEST_NOTE = 1_000
EARLIEST_YEAR = 1971
LATEST_YEAR = 2200
