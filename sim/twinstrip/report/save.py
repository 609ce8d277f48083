"""Write an outcome's files."""

from pathlib import Path

from twinstrip.outcomes.outcome import Outcome
from twinstrip.report import figures
from twinstrip.report.folder import staged
from twinstrip.report.page import page
from twinstrip.report.summary import summary, to_json
from twinstrip.report.tables import trace_name, write_columns, write_rows, write_trace
from twinstrip.solvers.threads import one_thread
from twinstrip.text import distinct


def save(outcome: Outcome, folder: Path, job: str, plots: bool, trace_format: str) -> list[str]:
    """Write everything or nothing. Returns notices of what was moved out of the way."""
    notices: list[str] = []
    pictures = []
    trace = trace_name(trace_format)
    with staged(folder, notices, job, repr(outcome.inputs)) as stage, one_thread():
        (stage / "summary.json").write_text(to_json(summary(outcome)), encoding="utf-8")
        if outcome.columns and trace:
            write_trace(stage / trace, outcome.columns)
        for name, work_out in zip(_file_names(outcome, stage), outcome.views.values(), strict=True):
            view = work_out()
            if table := view.table():
                write_columns(stage / f"{name}.csv", table)
            if rows := view.rows():
                write_rows(stage / name, next(rows), rows)
            for ending, content in view.files().items():
                (stage / f"{name.removesuffix(f'.{ending}')}.{ending}").write_bytes(content)
            if plots and view.figure:
                figures.write(view, outcome.title, stage, name)
                pictures.append((stage / f"{name}.png", view.caption))
        files = sorted(path.name for path in stage.iterdir() if path.suffix != ".png")
        (stage / "report.html").write_text(page(outcome, pictures, files), encoding="utf-8")
    return notices


def _file_names(outcome: Outcome, stage: Path) -> list[str]:
    """The views' names, numbered where they differ by case alone and the disk ignores case."""
    if not (stage / "SUMMARY.JSON").exists():
        return list(outcome.views)
    return distinct(outcome.views)
