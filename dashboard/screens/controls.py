"""The keys of each mode."""

from dashboard.widgets.keys import Key

ACKNOWLEDGE = Key("a", "acknowledge", "acknowledge", "Acknowledge the alarm that is showing")
PRINT = Key("w", "print", "print", "Write the record of the pile just finished, as a PDF")
LIVE = (
    Key("n", "name_next", "next", "Name the next pile"),
    Key("m", "note", "note", "Add a note to this pile"),
)
LIVE_RIG = (
    Key("z", "zero", "zero", "Zero the depth, with the tip on the ground"),
    Key("g", "grout_return", "return", "Mark that grout has reached the surface"),
    Key("s", "same_hole", "same hole", "The auger is going back into the last pile's hole"),
    Key("h", "new_hole", "new hole", "This is a new hole, though it was taken for the last one"),
    Key("x", "not_a_pile", "not a pile", "Leave this hole out, and give its id to the next"),
)
LIVE_DRIVING = (
    Key("space", "mark", "mark", "The next mark on the pile has reached the ground"),
    Key("d", "depth", "depth", "Give the tip's depth"),
    Key("x", "exclude", "exclude", "Exclude the blow in view, or include it again"),
    Key("g", "gauges", "gauges", "Switch a gauge off or on"),
    Key("c", "correct", "correct", "Correct J, the length or the wave speed"),
    Key("s", "splice", "splice", "A section has been added"),
    Key("r", "restrike", "restrike", "The next blow begins a restrike"),
)
LIVE_COUNTING = (
    Key("space", "count", "blow", "A blow has fallen"),
    Key("enter", "reach_mark", "mark", "The next mark on the pile has reached the ground"),
    Key("d", "depth", "depth", "Give the tip's depth"),
    Key("minus", "mend(-1)", "one", "Take away a blow that was counted twice"),
    Key("plus", "mend(1)", "one", "Add a blow that was missed"),
    Key("c", "recount", "recount", "Give an earlier row its right count"),
)
COUNTING_MORE = (
    Key("k", "stroke", "stroke", "Give the stroke that you see, for the blows from here on"),
    Key("f", "fuel", "fuel", "Give the hammer's new fuel setting"),
    Key("s", "splice", "splice", "A section has been added"),
    Key("r", "restrike", "restrike", "The next blow begins a restrike"),
)
WHAT_IF = Key("c", "correct", "try", "Try another J, length or wave speed on the blow in view")
BLOWS = (
    Key("left_square_bracket", "blow(-1)", "◀", "The blow before"),
    Key("right_square_bracket", "blow(1)", "▶", "The blow after"),
    Key("l", "blow(1000000)", "last", "Follow the latest blow"),
    Key("o", "overlay", "over", "Keep the blow in view as an overlay, or drop it"),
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
    Key("f", "next_finding", "alarm", "Go to the next finding"),
    Key("j", "jump", "jump", "Jump to any pile or finding"),
)
EVERYWHERE = (
    Key("u", "units", "units", "SI or US units"),
    Key("t", "theme", "theme", "Dark, or light for sunlight"),
    Key("question_mark", "help", "help", "This page"),
    Key("q", "app.quit", "quit", "Quit. While recording, it asks first"),
)
COMMON = (Key("p", "piles", "piles", "List the day's piles, with their findings"), *EVERYWHERE)
OF_ANY_MONITOR: tuple[Key, ...] = (
    ACKNOWLEDGE,
    PRINT,
    *LIVE,
    *LIVE_RIG,
    *LIVE_DRIVING,
    *LIVE_COUNTING,
    *COUNTING_MORE,
)
OF_ANY_MONITOR += (*BLOWS, *TRANSPORT, *REPLAY, *COMMON)
