"""Bounds on a document's scripts. docs/scripts.md lists them."""

SECONDS = 1.0
"""Processor time for one run."""

MEMORY = 64 << 20
WORKER_MEMORY = 1 << 30

TIMERS = 256
SHORTEST_TIMER = 0.005

COMMANDS_A_SECOND = 10_000
COSTLY_COMMAND = 200
"""What it counts as to open or command a player, to turn the page, or to raise an alert."""

RESTARTS = 3
"""After running out of memory or crashing."""

ANIMATION_STEPS = 200_000
"""Runs of its timers after which an animation clip that has neither ended nor repeated starts again."""

PAGES_WITH_LAYERS = 16
"""The pages nearest to a script's own, for which `getOCGs` knows just the groups that they use."""

TOO_MANY_TIMERS = f"It set more timers than the limit of {TIMERS}."
TOO_MANY_COMMANDS = f"It gave more commands than the limit of {COMMANDS_A_SECOND} a second."
