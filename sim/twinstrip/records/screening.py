"""Put a channel on an even step, with its fillers treated as gaps and its other flaws found."""

from dataclasses import replace

import numpy as np

from twinstrip.arrays import Array, Indices
from twinstrip.records.channel import Channel
from twinstrip.records.findings import Findings, described, of_bridges, of_flaws, worst
from twinstrip.records.flaws import Flaw, find_flaws, spans_of
from twinstrip.records.options import ReadOptions, option
from twinstrip.records.processing import kept_by_window
from twinstrip.records.source import Source
from twinstrip.records.timing import on_even_step


def holds_counts(channel: Channel, options: ReadOptions) -> bool:
    return channel.stage == "counts" or bool(options.inventory and channel.unit is None)


def screened(
    source: Source,
    channel: Channel,
    options: ReadOptions,
    counts: bool,
    notes: list[str],
    flaws: list[Flaw] | None = None,
) -> tuple[Array, float, Findings]:
    """The values in the file's unit, their step, and what lies within the window.

    ``flaws`` are the channel's, if they have been found already.
    """
    flaws = find_flaws(channel.values, counts) if flaws is None else flaws
    gaps = [
        flaw
        for flaw in flaws
        if (flaw.kind == "filler" or (flaw.kind != "clipping" and options.fill))
        and flaw.count < len(channel.values) - 1
    ]
    values, dt = on_even_step(source, _bridged(channel, gaps), options, notes)
    kept = kept_by_window(source, len(values), dt, options)

    def within(spans: Indices) -> tuple[Indices, Indices]:
        """Those that reach into the window: as they are, and in its own samples."""
        even = np.clip(_on_the_step(channel, spans, len(values)), kept.start, kept.stop)
        inside = even[:, 1] > even[:, 0]
        return spans[inside], even[inside] - kept.start

    left = []
    for flaw in flaws:
        inside = replace(flaw, spans=within(flaw.spans)[0])
        if flaw not in gaps:
            left += [inside] * bool(inside.count)
        elif inside.count and not options.fill:
            raise source.error(
                f"in channel '{channel.name}', {described(inside, channel.place)}. Fetch it again "
                f"with its gaps left open. Or bridge them with straight lines by {option('fill')}."
            )
        else:
            notes.append(f"{described(flaw, channel.place)}; that was filled in linearly")
    findings = of_flaws(left, channel.place, counts)
    if options.fill:
        bridges = within(np.concatenate([_holes(channel), *(flaw.spans for flaw in gaps)]))[1]
        if len(bridges):
            findings = worst([of_bridges(values[kept], dt, bridges), findings])
    return values, dt, findings


def _bridged(channel: Channel, gaps: list[Flaw]) -> Channel:
    if not gaps:
        return channel
    values, missing = channel.values.copy(), np.concatenate([flaw.samples() for flaw in gaps])
    values[missing] = np.nan
    if len(known := np.flatnonzero(np.isfinite(values))):
        values[missing] = np.interp(missing, known, values[known])
    return replace(channel, values=values)


def _holes(channel: Channel) -> Indices:
    """NaNs, and the two samples on either side of a leap in time."""
    holes = spans_of(np.flatnonzero(~np.isfinite(channel.values)))
    if channel.times is None or channel.digitised:
        return holes
    steps = np.diff(channel.times)
    leaps = np.flatnonzero(steps > 1.9 * np.nanpercentile(steps, 90))
    return np.concatenate([holes, np.c_[leaps, leaps + 2]])


def _on_the_step(channel: Channel, spans: Indices, count: int) -> Indices:
    """The same stretches among ``count`` even samples."""
    if channel.times is None or count == len(channel.values):
        return spans
    times = np.fmax.accumulate(channel.times)
    start = np.nanmin(times)
    shares = np.nan_to_num((times[spans - (0, 1)] - start) / (times[-1] - start))
    even: Indices = np.round(shares * (count - 1)).astype(int) + np.array([0, 1])
    return even
