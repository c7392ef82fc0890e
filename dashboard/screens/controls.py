"""The keys of each mode."""

from dashboard.widgets.keys import Key

ACKNOWLEDGE = Key("a", "acknowledge", "acknowledge", "Acknowledge the alarm that is showing")
LIVE = (
    Key("n", "name_next", "next", "Name the next pile"),
    Key("m", "note", "note", "Add a note to this pile"),
)
LIVE_RIG = (
    LIVE[0],
    Key("z", "zero", "zero", "Zero the depth, with the tip on the ground"),
    Key("g", "grout_return", "return", "Mark that grout has reached the surface"),
    LIVE[1],
)
TRANSPORT = (
    Key("left", "seek(-30)", "30s", "Back 30 seconds. A click on the bar seeks too"),
    Key("right", "seek(30)", "30s", "On 30 seconds"),
    Key("comma", "step(-1)", "back", "Back one sample or blow"),
    Key("full_stop", "step(1)", "step", "On one sample or blow"),
    Key("minus", "speed(-1)", "slow", "Slower"),
    Key("plus", "speed(1)", "fast", "Faster"),
)
REPLAY = (
    Key("space", "pause", "pause", "Pause or play"),
    Key("f", "next_finding", "finding", "Go to the next finding"),
    Key("j", "jump", "jump", "Jump to any pile or finding"),
)
COMMON = (
    Key("p", "piles", "piles", "List the day's piles, with their findings"),
    Key("u", "units", "units", "SI or US units"),
    Key("t", "theme", "theme", "Dark, or light for sunlight"),
    Key("question_mark", "help", "help", "This page"),
    Key("q", "app.quit", "quit", "Quit. While recording, it asks first"),
)
