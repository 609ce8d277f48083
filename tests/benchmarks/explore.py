"""From a slider's change in a real browser to the frame that shows the new curves."""

import statistics
import sys
from pathlib import Path

from timing import heading, row, seconds

from twinstrip.api.exploring import Exploration

sys.path.append(str(Path(__file__).parents[1]))
import live_page

# The verdicts are the last thing sent. Bokeh paints in the next frame, and the timer follows that.
CHANGE = """
const [value, done] = arguments, text = model("findings").properties.text.change
const start = performance.now()
const arrived = () => {
  text.disconnect(arrived)
  requestAnimationFrame(() => setTimeout(() => done(performance.now() - start)))
}
text.connect(arrived)
model("slider model.pendulum.frequency").value = value
"""


def run():
    if live_page.MISSING:
        print(f"Left out: {live_page.MISSING}.")
        return
    heading("From a change to the redraw", "Median of 30")
    with live_page.served(Exploration("el-centro")) as address, live_page.browser() as tab:
        tab.open(address)
        taken = [
            tab.driver.execute_async_script(live_page.FIND + CHANGE, 6 + step / 10) / 1e3
            for step in range(33)
        ]
    median = statistics.median(taken[3:])
    row(
        "`el-centro`, the pendulum's frequency",
        seconds(median),
    )
