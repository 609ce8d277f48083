"""One seismograph on several records, or on a folder of them."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from twinstrip import progress
from twinstrip.api.model import load_model, loaded
from twinstrip.api.result import Job, Result
from twinstrip.api.runs import simulate
from twinstrip.errors import InputError, OutputError, TwinstripError
from twinstrip.kinds.scenarios import split_changes
from twinstrip.studies import batch


def is_batch(records: Sequence[str]) -> bool:
    return len(records) > 1 or Path(records[0]).is_dir()


def simulate_each(
    model: str,
    given: Sequence[str],
    changes: Mapping[str, Any],
    options: Mapping[str, Any],
    keep: Callable[[Result, str, str], None],
) -> Result:
    """The table of them all. One that cannot be run has its error there, and stops no other.

    ``keep(result, batch's name, record's name)`` gets each run, which is then let go.
    """
    if "transverse" in options:
        raise InputError("--transverse belongs to one record. Run that pair by itself.")
    own, of_model = split_changes(changes)
    instrument = load_model(model, of_model)
    records, notes = batch.listed(given, options.get("inventory"))
    if not records:
        raise InputError(f"{given[0]}: it holds the inventory alone. Name the records too.")
    what = Path(given[0]).resolve().name if len(given) == 1 else "records"
    job = Job("simulate", f"{loaded(instrument).name}-{what}", (loaded(instrument).document,))
    entries: list[batch.Entry] = []
    with progress.task(f"Simulating {len(records)} records") as report:
        for record, folder in zip(records, batch.folder_names(records), strict=True):
            report(len(entries) / len(records))
            try:
                result = simulate(instrument, record, set=own, **options)
                keep(result, job.name, folder)
                source = result.summary()["inputs"]["records"]["ground_x"]
                entry = batch.Entry(record, folder, result.results, result.checks, source)
            except OutputError:
                raise
            except (TwinstripError, MemoryError) as error:
                problem = " ".join(str(error).split()) or "it is too long for the memory."
                named = problem if Path(record).name in problem else f"{record}: {problem}"
                entry = batch.Entry(record, folder, error=named)
            entries.append(entry)
    return Result(batch.summed_up(entries, loaded(instrument).inputs(), notes), job)
